import {
  BufferGeometry,
  Color,
  CylinderGeometry,
  DirectionalLight,
  Fog,
  Group,
  HemisphereLight,
  LineBasicMaterial,
  LineSegments,
  MathUtils,
  Matrix4,
  MeshBasicMaterial,
  MeshLambertMaterial,
  PerspectiveCamera,
  Quaternion,
  Scene,
  SphereGeometry,
  Spherical,
  Vector3,
  WebGLRenderer,
} from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import type { Palette } from '../palette.ts';
import type { Dot, Figures } from './figures.ts';
import { Framing } from './framing.ts';
import { Instances } from './instances.ts';

const GRID_CELL = 500;
const GRID_REACH = 30;
const AXIS_LENGTH = 180;
const AXIS_COLORS = ['#e5484d', '#30a46c', '#3e7bfa'].map((color) => new Color(color));
const FIRST_VIEW = new Vector3(0.16, 0.33, 1).normalize();
const EASING = 0.15;
const Y_AXIS = new Vector3(0, 1, 0);

export interface StageStyle {
  readonly markerSize: number;
  readonly showBones: boolean;
  readonly showGrid: boolean;
  readonly palette: Palette;
}

/** A line for each side of each cell, because some drivers drop a long line that passes behind the camera. */
function gridGeometry(): BufferGeometry {
  const steps = Array.from({ length: 2 * GRID_REACH }, (_, step) => (step - GRID_REACH) * GRID_CELL);
  const sidesAt = (x: number, z: number): Vector3[] =>
    [
      [x, z],
      [x + GRID_CELL, z],
      [x, z],
      [x, z + GRID_CELL],
    ].map(([across, along]) => new Vector3(across, 0, along));
  return new BufferGeometry().setFromPoints(steps.flatMap((x) => steps.flatMap((z) => sidesAt(x, z))));
}

function stickMatrix(from: Vector3, to: Vector3, thickness: number): Matrix4 {
  const span = to.clone().sub(from);
  const length = span.length();
  return new Matrix4().compose(
    from,
    new Quaternion().setFromUnitVectors(Y_AXIS, span.normalize()),
    new Vector3(thickness, length, thickness),
  );
}

/** The room: camera, floor and instanced figures. It draws only when something has changed. */
export class Stage {
  /** Called after each drawing, for what is laid over it. */
  onDrawn: () => void = () => {};
  private readonly renderer: WebGLRenderer;
  private readonly scene = new Scene();
  private readonly fog = new Fog(0);
  private readonly camera = new PerspectiveCamera(32, 1, 50, 200_000);
  private readonly controls: OrbitControls;
  private readonly gridMaterial = new LineBasicMaterial();
  private readonly grid = new LineSegments(gridGeometry(), this.gridMaterial);
  private readonly shadowPlane = new Group();
  private readonly dots: Instances;
  private readonly sticks: Instances;
  private readonly shadows: Instances;
  private readonly framing = new Framing();
  /** The camera keeps the figures in view until the user zooms or pans. */
  private follows = true;
  private hasFramed = false;
  private pendingDraw: number | undefined;

  constructor(canvas: HTMLCanvasElement) {
    this.renderer = new WebGLRenderer({ canvas, antialias: true });
    const ball = new SphereGeometry(0.5, 12, 8);
    const rod = new CylinderGeometry(0.5, 0.5, 1, 7, 1, true).translate(0, 0.5, 0);
    this.dots = new Instances(this.scene, ball, new MeshLambertMaterial({ fog: false }));
    this.sticks = new Instances(this.scene, rod, new MeshLambertMaterial({ fog: false }));
    this.shadows = new Instances(this.shadowPlane, rod, new MeshBasicMaterial({ fog: false }));
    this.shadowPlane.scale.y = 1e-4;
    const sun = new DirectionalLight(0xffffff, 1.5);
    sun.position.set(1, 2, 2);
    this.scene.add(this.grid, this.shadowPlane, sun, new HemisphereLight(0xffffff, 0x777788, 1.9));
    this.scene.fog = this.fog;

    this.controls = new OrbitControls(this.camera, canvas);
    this.controls.addEventListener('change', () => this.requestDraw());
    const takeOver = (event: MouseEvent): void => {
      if (event.type === 'wheel' || event.button !== 0 || event.shiftKey || event.ctrlKey || event.metaKey)
        this.follows = false;
    };
    canvas.addEventListener('wheel', takeOver, { passive: true });
    canvas.addEventListener('pointerdown', takeOver);
    this.resetView();
  }

  resetView(): void {
    this.framing.reset();
    this.follows = true;
    this.hasFramed = false;
    this.controls.target.set(0, 900, 0);
    this.camera.position.copy(this.controls.target).addScaledVector(FIRST_VIEW, 6000);
    this.controls.update();
  }

  /** Orbits by angles in radians and zooms by a factor, for the keyboard. */
  nudge(around: number, over: number, zoom: number): void {
    const orbit = new Spherical().setFromVector3(this.camera.position.clone().sub(this.controls.target));
    orbit.set(orbit.radius * zoom, orbit.phi + over, orbit.theta + around).makeSafe();
    this.camera.position.setFromSpherical(orbit).add(this.controls.target);
    this.follows &&= zoom === 1;
    this.controls.update();
  }

  show(figures: Figures, { markerSize, showBones, showGrid, palette }: StageStyle): void {
    const ground = new Color(palette.ground);
    this.scene.background = ground;
    this.fog.color = ground;
    this.gridMaterial.color.set(palette.grid).lerp(new Color(palette.muted), 0.02);
    this.grid.visible = this.shadowPlane.visible = showGrid;
    this.framing.include(figures);

    const sticks = showBones ? figures.sticks : [];
    const shade = new Color(palette.grid);
    this.dots.begin(figures.dots.length);
    this.sticks.begin(sticks.length + 3 * figures.axes.length);
    this.shadows.begin(sticks.length);
    for (const { place, color } of figures.dots)
      this.dots.add(new Matrix4().makeScale(markerSize, markerSize, markerSize).setPosition(place), color);
    for (const { from, to, color } of sticks) {
      const matrix = stickMatrix(from.place, to.place, markerSize * 0.65);
      this.sticks.add(matrix, color);
      this.shadows.add(matrix, shade);
    }
    for (const { place, directions } of figures.axes) {
      for (const [axis, direction] of directions.entries()) {
        this.sticks.add(
          stickMatrix(place, place.clone().addScaledVector(direction, AXIS_LENGTH), markerSize * 0.4),
          AXIS_COLORS[axis],
        );
      }
    }
    this.requestDraw();
  }

  /** Where a marker is on the canvas, in CSS pixels; undefined if it is behind the camera. */
  onScreen({ place }: Dot): { x: number; y: number } | undefined {
    const { x, y, z } = place.clone().project(this.camera);
    const { clientWidth, clientHeight } = this.renderer.domElement;
    return z < 1 ? { x: ((x + 1) / 2) * clientWidth, y: ((1 - y) / 2) * clientHeight } : undefined;
  }

  requestDraw(): void {
    this.pendingDraw ??= requestAnimationFrame(() => {
      this.pendingDraw = undefined;
      this.draw();
    });
  }

  dispose(): void {
    if (this.pendingDraw !== undefined) cancelAnimationFrame(this.pendingDraw);
    this.controls.dispose();
    this.renderer.dispose();
    this.renderer.forceContextLoss();
  }

  private draw(): void {
    const { renderer, camera, controls } = this;
    const { clientWidth: width, clientHeight: height } = renderer.domElement;
    if (width === 0 || height === 0) return;
    if (
      renderer.domElement.width !== Math.floor(width * devicePixelRatio) ||
      renderer.domElement.height !== Math.floor(height * devicePixelRatio)
    ) {
      renderer.setDrawingBufferSize(width, height, devicePixelRatio);
    }
    camera.aspect = width / height;
    camera.updateProjectionMatrix();
    if (this.follows && !this.framing.box.isEmpty()) this.follow();
    const distance = camera.position.distanceTo(controls.target);
    Object.assign(this.fog, { near: distance * 0.8, far: distance * 2.2 });
    this.grid.position
      .copy(controls.target)
      .divideScalar(GRID_CELL)
      .round()
      .multiplyScalar(GRID_CELL)
      .setY(this.framing.floor - 2);
    this.shadowPlane.position.y = this.framing.floor;
    renderer.render(this.scene, camera);
    this.onDrawn();
  }

  /** Eases the camera to the nearest place, along its present direction, from which the whole frame is seen. */
  private follow(): void {
    const {
      camera,
      controls,
      framing: { box },
    } = this;
    const centre = box.getCenter(new Vector3());
    const half = box.getSize(new Vector3()).multiplyScalar(0.5);
    const back = camera.position.clone().sub(controls.target);
    const extentAlong = (x: number, y: number, z: number): number => {
      const axis = new Vector3(x, y, z).applyQuaternion(camera.quaternion);
      return Math.abs(axis.x) * half.x + Math.abs(axis.y) * half.y + Math.abs(axis.z) * half.z;
    };
    const slope = Math.tan(MathUtils.degToRad(camera.fov / 2));
    const wanted =
      Math.max(extentAlong(1, 0, 0) / camera.aspect, extentAlong(0, 1, 0)) / slope + 0.6 * extentAlong(0, 0, 1);
    const step = this.hasFramed ? EASING : 1;
    this.hasFramed = true;
    if (Math.abs(wanted - back.length()) + centre.distanceTo(controls.target) < wanted / 100) return;
    controls.target.lerp(centre, step);
    camera.position.copy(controls.target).add(back.setLength(MathUtils.lerp(back.length(), wanted, step)));
    controls.update();
  }
}
