import type { Flicks } from './time.ts';
import type { FrameRate } from './timecode.ts';

// A value is never changed once it is emitted: inputs, viewers and writers all keep a reference to it.

/** A moment. As a timecode it counts real time from midnight, and has a frame rate. */
export interface Time {
  readonly flicks: Flicks;
  readonly frameRate?: FrameRate;
}

/** One buffer's worth of a sample clock. */
export interface AudioClock {
  readonly sampleRate: number;
  /** Samples since the clock started, at the buffer's first sample. */
  readonly position: number;
  readonly frames: number;
}

/** Sound, one array a channel, at full scale ±1. Its stamp is the time of the first sample. */
export interface Audio extends AudioClock {
  readonly channels: readonly Float32Array[];
}

/** One or more rows of named numbers. Its stamp is the time of the first row; NaN is a missing value. */
export interface Series {
  readonly labels: readonly string[];
  /** `frames` rows, one after another, of `labels.length` numbers. */
  readonly values: Float64Array;
  readonly frames: number;
  /** Rows a second, where the source knows it. Always given when `frames` is above 1. */
  readonly rate?: number;
  readonly units?: readonly string[];
}

/** Two indices into `labels`. */
export type Bone = readonly [number, number];

export type UpAxis = 'x' | 'y' | 'z' | '-x' | '-y' | '-z';

/** One frame of labelled points. Sources reuse `labels` and `bones` while they stay the same, so compare by identity. */
export interface Markers {
  readonly labels: readonly string[];
  /** x, y, z in millimetres for each label; NaN for a missing marker. */
  readonly positions: Float64Array;
  /** Frames a second, where the source knows it. */
  readonly rate?: number;
  readonly bones?: readonly Bone[];
  /** 0xRRGGBB for each label, and for each bone. */
  readonly colors?: readonly number[];
  readonly boneColors?: readonly number[];
  readonly up?: UpAxis;
}

export interface Bodies extends Markers {
  /** Nine numbers for each label: its rotation matrix, column by column. */
  readonly rotations: Float64Array;
}

export interface Image {
  readonly width: number;
  readonly height: number;
  readonly format: 'uyvy' | 'bgra';
  readonly rowBytes: number;
  readonly data: Uint8Array;
  readonly frameRate?: FrameRate;
  /** Left out for a progressive picture. */
  readonly fieldOrder?: 'upper' | 'lower';
}

export interface PortValues {
  trigger: true;
  bool: boolean;
  int: number;
  double: number;
  string: string;
  time: Time;
  audioClock: AudioClock;
  audio: Audio;
  series: Series;
  markers: Markers;
  bodies: Bodies;
  image: Image;
  bytes: Uint8Array;
  /** For blocks such as a gate, which pass on whatever they are given. */
  any: unknown;
}

export type PortType = keyof PortValues;

/** What each type is called in messages to the user. */
export const PORT_TYPE_NAMES: Record<PortType, string> = {
  trigger: 'a trigger',
  bool: 'on or off',
  int: 'a whole number',
  double: 'a number',
  string: 'text',
  time: 'a time',
  audioClock: 'an audio clock',
  audio: 'audio',
  series: 'a series',
  markers: 'markers',
  bodies: 'rigid bodies',
  image: 'video',
  bytes: 'raw bytes',
  any: 'anything',
};

const NUMBER_LABELS = ['value'];

export function seriesOfNumber(value: number): Series {
  return { labels: NUMBER_LABELS, values: Float64Array.of(value), frames: 1 };
}

export function countMissingMarkers({ positions }: Markers): number {
  let missing = 0;
  for (let at = 0; at < positions.length; at += 3) if (Number.isNaN(positions[at])) missing++;
  return missing;
}
