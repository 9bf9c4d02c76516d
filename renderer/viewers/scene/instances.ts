import { type BufferGeometry, type Color, InstancedMesh, type Material, type Matrix4, type Object3D } from 'three';

/** Copies of one shape, drawn in one call. They are listed anew for each frame, and the mesh grows as needed. */
export class Instances {
  private mesh: InstancedMesh;
  private readonly parent: Object3D;

  constructor(parent: Object3D, geometry: BufferGeometry, material: Material) {
    this.parent = parent;
    this.mesh = this.attach(geometry, material, 1);
    this.mesh.count = 0;
  }

  begin(most: number): void {
    if (most > this.mesh.instanceMatrix.count) {
      this.mesh.removeFromParent().dispose();
      this.mesh = this.attach(this.mesh.geometry, this.mesh.material, 2 * most);
    }
    this.mesh.count = 0;
    this.mesh.instanceMatrix.needsUpdate = true;
    if (this.mesh.instanceColor) this.mesh.instanceColor.needsUpdate = true;
  }

  add(matrix: Matrix4, color: Color): void {
    this.mesh.setMatrixAt(this.mesh.count, matrix);
    this.mesh.setColorAt(this.mesh.count++, color);
  }

  private attach(geometry: BufferGeometry, material: Material | Material[], capacity: number): InstancedMesh {
    const mesh = new InstancedMesh(geometry, material, capacity);
    mesh.frustumCulled = false;
    this.parent.add(mesh);
    return mesh;
  }
}
