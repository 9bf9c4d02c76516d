import type { Flicks } from '../values/time.ts';
import type { Node } from './node.ts';
import type { Sources } from './sources.ts';
import type { Ticker } from './ticker.ts';

/** How long ticks may run in one go before sockets, signals and disks get their turn. */
export const SLICE_MILLISECONDS = 4;

export interface PacerParts {
  readonly sources: Sources;
  readonly ticker: Ticker;
  readonly duration: Flicks;
  readonly interactive: boolean;
  ended(): void;
}

/** Decides when the scheduled sources fire. Live and offline take them in the same order, through the same tick. */
export abstract class Pacer {
  protected readonly parts: PacerParts;
  protected deadline: Flicks = Infinity;
  private origin: Flicks = 0;
  protected running = false;
  /** The due time of the tick in progress, or of the last one. */
  protected fired: Flicks = 0;

  constructor(parts: PacerParts) {
    this.parts = parts;
  }

  get paused(): boolean {
    return false;
  }

  get elapsed(): Flicks {
    return this.now(false) - this.origin;
  }

  /** The time on the devices' clock. In a scheduled tick it is when that was due, however late it runs. */
  get arrival(): Flicks {
    return this.fired;
  }

  /** `arrival`, held back to the first scheduled tick that has yet to run. */
  get reached(): Flicks {
    return this.arrival;
  }

  /** The part of the duration, or else of the recordings, that has been run. */
  get progress(): number | undefined {
    const { duration, sources } = this.parts;
    if (duration < Infinity) return this.elapsed / duration;
    const { timeline } = sources;
    return timeline && (timeline.position - timeline.start) / (timeline.end - timeline.start);
  }

  setClock(origin: Flicks, _paused: boolean): void {
    this.origin = origin;
    this.fired = origin;
    this.deadline = origin + this.parts.duration;
  }

  abstract start(): void;
  abstract now(forDevice: boolean): Flicks;
  /** A schedule may have moved. */
  wake(): void {}
  waitFor(_work: Promise<unknown>): void {}

  stop(): void {
    this.running = false;
  }

  protected fire(source: Node): void {
    this.fired = this.parts.sources.due;
    this.parts.ticker.fire(source, this.fired);
  }
}
