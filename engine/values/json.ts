import { toSeconds } from './time.ts';
import { labelAtTime } from './timecode.ts';
import type { Markers, PortType, PortValues } from './types.ts';

function rows(values: Float64Array, width: number, count: number): number[][] {
  return Array.from({ length: count }, (_, row) => Array.from(values.subarray(row * width, (row + 1) * width)));
}

function perLabel({ labels }: Markers, values: Float64Array, width: number): (number[] | null)[] {
  return rows(values, width, labels.length).map((row) => (row.every(Number.isFinite) ? row : null));
}

const ENCODERS: { [Type in PortType]?: (value: PortValues[Type]) => unknown } = {
  time: ({ flicks, frameRate }) => ({
    seconds: toSeconds(flicks),
    timecode: frameRate && labelAtTime(flicks, frameRate),
  }),
  audioClock: ({ sampleRate, position, frames }) => ({ sampleRate, position, frames }),
  audio: ({ sampleRate, position, frames, channels }) => ({
    sampleRate,
    position,
    frames,
    channels: channels.map((samples) => Array.from(samples)),
  }),
  series: ({ labels, values, frames, rate }) => ({ labels, values: rows(values, labels.length, frames), rate }),
  markers: (markers) => ({ labels: markers.labels, positions: perLabel(markers, markers.positions, 3) }),
  bodies: (bodies) => ({
    labels: bodies.labels,
    positions: perLabel(bodies, bodies.positions, 3),
    rotations: perLabel(bodies, bodies.rotations, 9),
  }),
  image: ({ width, height, format }) => ({ width, height, format }),
  bytes: (bytes) => Array.from(bytes),
};

/** A value as `--print` and `info --json` write it. `JSON.stringify` then turns NaN into null. */
export function valueToJson(type: PortType, value: unknown): unknown {
  const encode = ENCODERS[type] as ((value: unknown) => unknown) | undefined;
  return encode ? encode(value) : value;
}
