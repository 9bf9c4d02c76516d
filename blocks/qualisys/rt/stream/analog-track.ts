import { type Flicks, type Series, timeOfCount, toFlicks } from '../../../../engine/index.ts';
import type { AnalogChunk } from '../protocol/frame.ts';
import type { AnalogDevice } from '../protocol/parameters.ts';

/** QTM sends analog samples in batches, so they may trail their frame, but not by this much. */
const FURTHEST_FROM_FRAME = toFlicks(2);

/** One analog device's samples as a series, timed by their own numbers. */
export class AnalogTrack {
  private readonly device: AnalogDevice | undefined;
  private readonly lose: (what: string, count: number) => void;
  private readonly rate: number;
  private numbered: readonly string[] = [];
  /** Sample 0 on QTM's clock. */
  private origin = 0;
  private last: { first: number; end: number; time: Flicks } | undefined;

  constructor(device: AnalogDevice | undefined, rate: number, lose: (what: string, count: number) => void) {
    this.device = device;
    this.rate = rate;
    this.lose = lose;
  }

  /** The chunk, with its first sample's time on QTM's clock; undefined if it has been given before. */
  read(chunk: AnalogChunk, frameTime: Flicks): { series: Series; time: Flicks } | undefined {
    const { first, samples, values } = chunk;
    const { rate } = this;
    if (first === undefined) return { series: { ...this.names(chunk), values, frames: 1 }, time: frameTime };
    const last = this.last && frameTime >= this.last.time ? this.last : undefined;
    if (last && first === last.first) return undefined;
    if (last) this.lose('lost analog samples', first - last.end);
    this.last = { first, end: first + samples, time: frameTime };
    // Samples should count from the start of the measurement. If not, the newest is taken to be as old as the frame.
    if (Math.abs(this.origin + timeOfCount(first, rate) - frameTime) > FURTHEST_FROM_FRAME + timeOfCount(samples, rate))
      this.origin = frameTime - timeOfCount(first + samples - 1, rate);
    return {
      series: { ...this.names(chunk), values, frames: samples, rate },
      time: this.origin + timeOfCount(first, rate),
    };
  }

  private names({ channels }: AnalogChunk): Pick<Series, 'labels' | 'units'> {
    if (this.device?.labels.length === channels) return { labels: this.device.labels, units: this.device.units };
    if (this.numbered.length !== channels)
      this.numbered = Array.from({ length: channels }, (_, index) => `Channel ${index + 1}`);
    return { labels: this.numbered };
  }
}
