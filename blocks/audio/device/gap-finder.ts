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

/**
 * Finds how much a driver has lost. A call can come late but never early, so the least lateness of the calls against
 * their sample count stays level, and steps up by just the time that was lost.
 */
export class GapFinder {
  private readonly sampleRate: number;
  private level: number | undefined;
  private window: { from: number; least: number } | undefined;
  private lateWindows: number[] = [];
  /** From a reported overrun on, until its length is known. */
  private held: Period[] = [];

  constructor(sampleRate: number) {
    this.sampleRate = sampleRate;
  }

  /** Takes the next period, and gives those whose place is now known. */
  add(period: Period): PlacedPeriod[] {
    if (period.glitch) {
      this.level ??= this.window?.least;
      this.window = undefined;
    }
    this.window ??= { from: period.time, least: Infinity };
    this.window.least = Math.min(this.window.least, period.time - period.position / this.sampleRate);
    const windowIsOver = period.time - this.window.from >= WINDOW_SECONDS;
    if (period.glitch || this.held.length > 0) {
      this.held.push(period);
      return windowIsOver || period.time - this.held[0].time >= LONGEST_HOLD_SECONDS ? this.release() : [];
    }
    return [{ ...period, lost: windowIsOver ? this.closeWindow(this.window.least) : 0 }];
  }

  /** Gives the held periods without waiting for a better measure. */
  release(): PlacedPeriod[] {
    if (!this.window || this.held.length === 0) return [];
    const lost = this.stepTo(this.window.least);
    // A driver may report one overrun in several calls running.
    return this.held.splice(0).map((period, at) => ({ ...period, glitch: at === 0, lost: at === 0 ? lost : 0 }));
  }

  private closeWindow(least: number): number {
    this.window = undefined;
    if (least - (this.level ?? least) < UNREPORTED_SECONDS) {
      // The level follows the slow drift between the card's clock and the computer's.
      this.stepTo(least);
      return 0;
    }
    const late = [...this.lateWindows, least].slice(-STEADY_WINDOWS);
    this.lateWindows = late;
    const isSteady = late.length === STEADY_WINDOWS && Math.max(...late) - Math.min(...late) < STEADY_SECONDS;
    return isSteady ? this.stepTo(Math.min(...late)) : 0;
  }

  private stepTo(least: number): number {
    const frames = Math.round((least - (this.level ?? least)) * this.sampleRate);
    this.level = least;
    this.window = undefined;
    this.lateWindows = [];
    return Math.max(0, frames);
  }
}
