import './scene.css';
import { Bone, Focus, Tag } from 'lucide-react';
import { type KeyboardEvent, type PointerEvent, type ReactNode, useEffect, useRef, useState } from 'react';
import { type LabelPair, samePair } from '../../../engine/values/bones.ts';
import type { Markers, UpAxis } from '../../../engine/values/types.ts';
import { setParams } from '../../document/edits/blocks.ts';
import { commit } from '../../document/store.ts';
import { useWatch } from '../../engine/watch.ts';
import { Tool } from '../../inspector/RowTools.tsx';
import { plural } from '../../shell/format.ts';
import { useView } from '../../shell/view-store.ts';
import { usePalette } from '../palette.ts';
import { setting, type ViewerProps } from '../settings.ts';
import { useResize } from '../surface.ts';
import { Waiting } from '../Waiting.tsx';
import { NO_WEBGL, useWebGl } from '../webgl.ts';
import { toggleBone } from './bone-edits.ts';
import { type Dot, figuresOf } from './figures.ts';
import { drawLabels } from './labels.ts';
import { Stage } from './stage.ts';

const PICK_PIXELS = 16;
const CLICK_PIXELS = 4;
const KEY_MOVES: Record<string, [number, number, number]> = {
  ArrowLeft: [0.15, 0, 1],
  ArrowRight: [-0.15, 0, 1],
  ArrowUp: [0, -0.1, 1],
  ArrowDown: [0, 0.1, 1],
  '+': [0, 0, 0.85],
  '-': [0, 0, 1 / 0.85],
};

const createStage = (canvas: HTMLCanvasElement): Stage => new Stage(canvas);

export function SceneViewer({ block, sources }: ViewerProps): ReactNode {
  const { canvas, drawer: stage, failed } = useWebGl(createStage);
  const overlay = useRef<HTMLCanvasElement>(null);
  const pressedAt = useRef({ x: 0, y: 0 });
  const palette = usePalette();
  const isLocked = useView((view) => view.monitoring);
  const [frames, setFrames] = useState<ReadonlyMap<string, Markers>>(new Map());
  const [editing, setEditing] = useState<{ first?: string }>();
  const [hovered, setHovered] = useState<string>();
  useWatch(sources, undefined, ({ value }, port) => setFrames((before) => new Map(before).set(port, value as Markers)));

  const shown = sources.flatMap((port) => frames.get(port) ?? []);
  const corrections = {
    addBones: setting<LabelPair[]>(block, 'addBones'),
    removeBones: setting<LabelPair[]>(block, 'removeBones'),
  };
  const figures = figuresOf(shown, {
    up: setting<UpAxis | 'auto'>(block, 'up'),
    added: corrections.addBones,
    removed: corrections.removeBones,
    palette,
  });
  const showsLabels = setting<boolean>(block, 'showLabels');
  const store = (values: Record<string, unknown>): void => commit((patch) => setParams(patch, block.id, values));

  // biome-ignore lint/correctness/useExhaustiveDependencies: another up axis puts the figures somewhere else.
  useEffect(() => stage?.resetView(), [stage, figures.up]);
  useEffect(() => {
    if (!stage) return;
    stage.onDrawn = () =>
      overlay.current &&
      drawLabels(overlay.current, stage, figures.dots, {
        showsAll: showsLabels,
        marked: [hovered, editing?.first],
        color: palette.text,
      });
    stage.show(figures, {
      markerSize: setting(block, 'markerSize'),
      showBones: setting(block, 'showBones'),
      showGrid: setting(block, 'showGrid'),
      palette,
    });
  });
  useResize(canvas, () => stage?.requestDraw());

  const dotAt = ({ nativeEvent: { offsetX, offsetY } }: PointerEvent): Dot | undefined => {
    const distanceTo = (dot: Dot): number => {
      const at = stage?.onScreen(dot);
      return at ? Math.hypot(at.x - offsetX, at.y - offsetY) : Infinity;
    };
    return figures.dots.filter((dot) => distanceTo(dot) < PICK_PIXELS).sort((a, b) => distanceTo(a) - distanceTo(b))[0];
  };
  const pick = (event: PointerEvent): void => {
    if (
      !editing ||
      isLocked ||
      Math.hypot(event.clientX - pressedAt.current.x, event.clientY - pressedAt.current.y) > CLICK_PIXELS
    )
      return;
    const { first } = editing;
    const second = dotAt(event)?.label;
    setEditing({ first: first === undefined ? second : undefined });
    if (first === undefined || second === undefined || first === second) return;
    const pair: LabelPair = [first, second];
    const isShown = figures.sticks.some(({ from, to }) => samePair([from.label, to.label], pair));
    const isInSource = shown.some(({ labels, bones }) =>
      bones?.some(([from, to]) => samePair([labels[from], labels[to]], pair)),
    );
    const { addBones, removeBones } = toggleBone(corrections, pair, isShown, isInSource);
    store({
      addBones: addBones.length > 0 ? addBones : undefined,
      removeBones: removeBones.length > 0 ? removeBones : undefined,
    });
  };
  const steer = (event: KeyboardEvent): void => {
    if (!(event.key in KEY_MOVES)) return;
    event.preventDefault();
    stage?.nudge(...KEY_MOVES[event.key]);
  };

  const count =
    plural(figures.dots.length + figures.missing, 'marker') +
    (figures.missing > 0 ? `, ${figures.missing} missing` : '');
  const instruction = editing?.first
    ? `Now click the marker to join to ${editing.first}, or to part from it.`
    : 'Click two markers to add or remove the bone between them.';
  return (
    <>
      <canvas
        ref={canvas}
        className="drawing scene"
        role="img"
        aria-label="3D view. Drag or use the arrow keys to orbit."
        tabIndex={0}
        onKeyDown={steer}
        onPointerDown={({ clientX: x, clientY: y }) => Object.assign(pressedAt.current, { x, y })}
        onPointerUp={pick}
        onPointerMove={(event) => setHovered(dotAt(event)?.label)}
        onPointerLeave={() => setHovered(undefined)}
      />
      <canvas ref={overlay} className="scene-labels" />
      {failed ? <p className="viewer-message">{NO_WEBGL}</p> : shown.length === 0 && <Waiting offersPlay />}
      {shown.length > 0 && (
        <p className="scene-caption">
          {editing && !isLocked ? instruction : `${count} · ${figures.up.toUpperCase()} up`}
        </p>
      )}
      <div className="scene-tools">
        {!isLocked && (
          <Tool
            icon={Tag}
            label="Labels"
            pressed={showsLabels}
            onClick={() => store({ showLabels: !showsLabels || undefined })}
          />
        )}
        {!isLocked && (
          <Tool
            icon={Bone}
            label="Edit bones"
            pressed={editing !== undefined}
            onClick={() => setEditing(editing ? undefined : {})}
          />
        )}
        <Tool
          icon={Focus}
          label="Reset the view"
          onClick={() => {
            stage?.resetView();
            setFrames(new Map(frames));
          }}
        />
      </div>
    </>
  );
}
