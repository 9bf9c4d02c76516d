import type { Period } from '../../../native/portaudio.ts';

const WINDOW_SECONDS = 0.3;
/** After a reported overrun, periods are never held longer than this. */
const LONGEST_HOLD_SECONDS = 0.6;
/** A driver that reports nothing has lost sound if it stays this much later than it was... */
const UNREPORTED_SECONDS = 0.05;
/** ...and is not catching up: this many windows agree within `STEADY_SECONDS`. */
const STEADY_WINDOWS = 4;
const STEADY_SECONDS = 0.005;

export interface PlacedPeriod extends Period {
  /** Frames that the driver lost just before it, which `position` does not count. */
  readonly lost: number;
}

/** The least lateness of the calls since a time. */
interface Window {
  readonly from: number;
  least: number;
}

// A driver may report one overrun in several calls running, so only the first keeps its flag.
const placed = (periods: readonly Period[], lost: number): PlacedPeriod[] =>
  periods.map((period, at) => ({ ...period, glitch: period.glitch && at === 0, lost: at === 0 ? lost : 0 }));

/**
 * Finds how much a driver has lost. A call can come late but never early, so the least lateness of the calls against
 * their sample count stays level, and steps up by just the time that was lost.
 */
export class GapFinder {
  private readonly sampleRate: number;
  private level: number | undefined;
  private window: Window | undefined;
  /** The newest windows, while they are late and agree. */
  private lateWindows: Window[] = [];
  /** From a reported overrun on, until its length is known. */
  private held: Period[] = [];
  /** Late periods, until it is known whether a loss went before them. */
  private doubted: Period[] = [];

  constructor(sampleRate: number) {
    this.sampleRate = sampleRate;
  }

  /** Takes the next period, and gives those whose place is now known. */
  add(period: Period): PlacedPeriod[] {
    if (period.glitch) {
      this.level ??= this.window?.least;
      this.window = undefined;
    }
    const lateness = period.time - period.position / this.sampleRate;
    this.window ??= { from: period.time, least: Infinity };
    this.window.least = Math.min(this.window.least, lateness);
    const windowIsOver = period.time - this.window.from >= WINDOW_SECONDS;
    if (period.glitch || this.held.length > 0) {
      this.held.push(period);
      const isMeasured = windowIsOver || period.time - this.held[0].time >= LONGEST_HOLD_SECONDS;
      return isMeasured ? this.release() : placed(this.doubted.splice(0), 0);
    }
    this.doubted.push(period);
    const settled = windowIsOver ? this.closeWindow(this.window) : [];
    return this.isLate(lateness) ? settled : [...settled, ...placed(this.doubted.splice(0), 0)];
  }

  /** Gives the held periods without waiting for a better measure. */
  release(): PlacedPeriod[] {
    const lost = this.window && this.held.length > 0 ? this.stepTo(this.window.least) : 0;
    return [...placed(this.doubted.splice(0), 0), ...placed(this.held.splice(0), lost)];
  }

  private isLate(lateness: number): boolean {
    return lateness - (this.level ?? lateness) >= UNREPORTED_SECONDS;
  }

  private closeWindow(window: Window): PlacedPeriod[] {
    this.window = undefined;
    if (!this.isLate(window.least)) {
      // The level follows the slow drift between the card's clock and the computer's.
      this.stepTo(window.least);
      return [];
    }
    const late = [...this.lateWindows, window];
    const lastToDiffer = late.findLastIndex(({ least }) => Math.abs(least - window.least) >= STEADY_SECONDS);
    this.lateWindows = late.slice(lastToDiffer + 1);
    if (this.lateWindows.length >= STEADY_WINDOWS)
      return placed(this.doubted.splice(0), this.stepTo(Math.min(...this.lateWindows.map(({ least }) => least))));
    if (lastToDiffer < 0) return [];
    // What came while the lateness still changed was a backlog. Any loss lies after it.
    const backlog = this.doubted.findIndex(({ time }) => time >= this.lateWindows[0].from);
    return placed(this.doubted.splice(0, backlog), 0);
  }

  private stepTo(least: number): number {
    const frames = Math.round((least - (this.level ?? least)) * this.sampleRate);
    this.level = least;
    this.window = undefined;
    this.lateWindows = [];
    return Math.max(0, frames);
  }
}
