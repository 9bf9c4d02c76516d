import type { Bodies, Markers } from '../../../../engine/index.ts';
import type { AnalogChunk, QtmFrame } from '../protocol/frame.ts';
import { COMPONENT } from '../protocol/vocabulary.ts';

/** Numbers with an OSC type tag each, `i` or `f`. Both protocols send them as words of four bytes. */
export interface Row {
  readonly tags: string;
  readonly numbers: readonly number[];
}

/** One component of a frame, in the form that the two protocols share. */
export interface FramePart {
  readonly type: number;
  readonly address: string;
  /** Over OSC each row has a message of its own under its label. With no labels one message holds them all. */
  readonly labels?: readonly string[];
  readonly rows: readonly Row[];
}

function floats(numbers: number[]): Row {
  return { tags: 'f'.repeat(numbers.length), numbers };
}

function pointRows(points: Markers | Bodies, residual: number[]): Row[] {
  const { labels, positions } = points;
  return labels.map((_, at) => {
    const turn = 'rotations' in points ? points.rotations.subarray(9 * at, 9 * at + 9) : [];
    return floats([positions[3 * at], positions[3 * at + 1], positions[3 * at + 2], ...turn, ...residual]);
  });
}

/** QTM sends only the unlabelled markers that it sees. */
function unlabelledRows(points: Markers | undefined, residual: number[]): Row[] {
  const tags = `fffi${'f'.repeat(residual.length)}`;
  const rows = points ? pointRows(points, []) : [];
  return rows
    .map(({ numbers }, index) => ({ tags, numbers: [...numbers, index + 1, ...residual] }))
    .filter(({ numbers }) => !Number.isNaN(numbers[0]));
}

function analogRow({ device, channels, samples, first = 0, values }: AnalogChunk): Row {
  const byChannel = Array.from(values, (_, at) => values[(at % samples) * channels + Math.floor(at / samples)]);
  return { tags: `iiii${'f'.repeat(values.length)}`, numbers: [device, channels, samples, first, ...byChannel] };
}

function partOf(component: string, { markers, unidentified, bodies, analog }: QtmFrame): FramePart | undefined {
  const hasResidual = component.endsWith('res');
  const residual = hasResidual ? [0] : [];
  const suffix = hasResidual ? '_res' : '';
  const named = (points: Markers | undefined, name: string, type: number): FramePart | undefined =>
    points && { type, address: `/qtm/${name}${suffix}`, labels: points.labels, rows: pointRows(points, residual) };
  switch (component.replace(/res$/, '')) {
    case '3d':
      return named(markers, '3d', hasResidual ? COMPONENT.markersResidual : COMPONENT.markers);
    case '6d':
      return named(bodies, '6d', hasResidual ? COMPONENT.bodiesResidual : COMPONENT.bodies);
    case '3dnolabels': {
      const type = hasResidual ? COMPONENT.unlabelledResidual : COMPONENT.unlabelled;
      return { type, address: `/qtm/3d_no_labels${suffix}`, rows: unlabelledRows(unidentified, residual) };
    }
    case 'analog':
      return analog && { type: COMPONENT.analog, address: '/qtm/analog', rows: analog.map(analogRow) };
    default:
      return undefined;
  }
}

/** The components, named in lower case, that the frame has. */
export function framePartsOf(frame: QtmFrame, components: readonly string[]): FramePart[] {
  return components.flatMap((component) => partOf(component, frame) ?? []);
}
