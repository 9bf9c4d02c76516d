import { type Flicks, framesPerSecond, type Markers, toSeconds } from '../../../engine/index.ts';
import type { Stream } from '../../../engine/take/manifest.ts';
import { WaveFile } from '../../audio/wave/wave-file.ts';
import { pointSetsOf } from '../../qualisys/files/marker-frames.ts';
import { openTable } from '../../qualisys/files/open-any.ts';
import { type Movie, openMovie } from '../../video/playback/movie.ts';

/** An unbroken piece of a stream: one file, or one for each channel. */
export interface Part {
  readonly count: number;
  readonly rate: number;
  /** The columns of `rows`. */
  readonly labels: readonly string[];
  readonly units?: readonly string[];
  readonly warnings: readonly string[];
  /** Seconds after its first sample, by the device's own clock. */
  offsetOf(sample: number): number;
  rows?(first: number, count: number): Float64Array;
  sound?(first: number, count: number): Float32Array[];
  markers?(frame: number): Markers;
  readonly movie?: Movie;
  close(): void;
}

function wavePart(paths: readonly string[]): Part {
  const files: WaveFile[] = [];
  const close = (): void => {
    for (const file of files) file.close();
  };
  try {
    for (const path of paths) files.push(new WaveFile(path));
  } catch (error) {
    close();
    throw error;
  }
  const rate = files[0].header.exactRate;
  const labels = files.flatMap(({ header }) => header.trackNames).map((name, channel) => name || String(channel));
  return {
    count: Math.min(...files.map(({ header }) => header.frames)),
    rate,
    labels,
    warnings: files.flatMap(({ header }) => header.warnings),
    offsetOf: (sample) => sample / rate,
    sound: (first, count) => files.flatMap((file) => file.read(first, count)),
    rows(first, count) {
      const values = new Float64Array(count * labels.length);
      let column = 0;
      for (const file of files) {
        const { scale = 1, trackNames } = file.header;
        const [own, width] = [file.readRows(first, count), trackNames.length];
        for (let at = 0; at < own.length; at++)
          values[Math.floor(at / width) * labels.length + column + (at % width)] = own[at] * scale;
        column += width;
      }
      return values;
    },
    close,
  };
}

async function tablePart(path: string): Promise<Part> {
  const file = openTable(path);
  try {
    await file.index.indexInBackground();
    const start: Flicks = file.timeAt(0);
    const isMocap = 'positionsAt' in file;
    const labels = isMocap ? file.labels.flatMap((label) => [...'XYZ'].map((axis) => `${label} ${axis}`)) : file.labels;
    let points: ReturnType<typeof pointSetsOf> | undefined;
    return {
      count: file.count(),
      rate: file.rate,
      labels,
      units: isMocap ? undefined : file.units,
      warnings: file.warnings,
      offsetOf: (sample) => toSeconds(file.timeAt(sample) - start),
      rows(first, count) {
        const values = new Float64Array(count * labels.length);
        for (let row = 0; row < count; row++)
          values.set(isMocap ? file.positionsAt(first + row) : file.valuesAt(first + row), row * labels.length);
        return values;
      },
      markers: isMocap
        ? (frame) => {
            points ??= pointSetsOf(file);
            return points.labelled.markers(file.positionsAt(frame));
          }
        : undefined,
      close: () => file.close(),
    };
  } catch (error) {
    file.close();
    throw error;
  }
}

async function moviePart(path: string): Promise<Part> {
  const movie = await openMovie(path);
  return {
    count: movie.times.length - 1,
    rate: framesPerSecond(movie.frameRate),
    labels: [],
    warnings: [],
    offsetOf: (picture) => toSeconds(movie.times[picture]),
    movie,
    close() {},
  };
}

/** Throws a `UserError` that names the file. */
export async function openPart(kind: Stream['kind'], paths: readonly string[]): Promise<Part> {
  if (kind === 'video') return moviePart(paths[0]);
  return /\.wav$/i.test(paths[0]) ? wavePart(paths) : tablePart(paths[0]);
}
