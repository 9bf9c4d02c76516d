import { FLICKS_PER_SECOND, type Flicks, toFlicks } from '../../../../engine/index.ts';

/** Drift is judged by the quickest frame in each stretch of this length. */
const WINDOW = toFlicks(5);
const DRIFT_IGNORED = toFlicks(0.002);
/** More than this is no drift: the take is being played at another speed, or the engine is behind. */
const DRIFT_FOLLOWED = toFlicks(1);
/** Four times what two quartz clocks differ by, and 2 µs a frame at 100 Hz. */
const SLEW = 200e-6;
const SILENCE = toFlicks(0.25);
const STEADY_FOR = toFlicks(0.3);
const STEADY_WITHIN = toFlicks(0.05);

export function flicksOfMicros(micros: number): Flicks {
  return Math.round(micros * (FLICKS_PER_SECOND / 1e6));
}

/**
 * Lays QTM's clock on the run's clock. A frame's lag is its arrival less QTM's time for it. The network only ever
 * adds to the lag, so the least lag is the best offset, and no single late frame moves it.
 */
export class QtmClock {
  offset: Flicks;
  private slew = 0;
  private last: { time: Flicks; lag: Flicks } | undefined;
  private window = { ends: -Infinity, leastLag: Infinity };
  private pause: { since: Flicks; lag: Flicks } | undefined;

  constructor(offset: Flicks) {
    this.offset = offset;
  }

  /** The stamp for QTM's `time`. Call it for each frame, in order. */
  stamp(time: Flicks, arrival: Flicks, mayPause: boolean): Flicks {
    const lag = arrival - time;
    if (this.last) this.offset += Math.round(this.slew * (time - this.last.time));
    if (mayPause) this.followPause(lag, arrival);
    this.followDrift(lag, arrival);
    this.last = { time, lag };
    return time + this.offset;
  }

  /** After a hold-up, frames come in a rush and the lag shrinks. If it stays, QTM's clock stood still unannounced. */
  private followPause(lag: Flicks, arrival: Flicks): void {
    if (this.last && lag - this.last.lag > SILENCE) this.pause = { since: arrival, lag };
    if (!this.pause) return;
    if (Math.abs(lag - this.pause.lag) > STEADY_WITHIN) this.pause = undefined;
    else if (arrival - this.pause.since >= STEADY_FOR) {
      this.offset = Math.min(lag, this.pause.lag);
      this.pause = undefined;
      this.window = { ends: -Infinity, leastLag: Infinity };
    }
  }

  private followDrift(lag: Flicks, arrival: Flicks): void {
    if (arrival >= this.window.ends) {
      const error = this.window.leastLag - this.offset;
      const isDrift = Math.abs(error) > DRIFT_IGNORED && Math.abs(error) < DRIFT_FOLLOWED;
      this.slew = isDrift ? Math.sign(error) * SLEW : 0;
      this.window = { ends: arrival + WINDOW, leastLag: lag };
    }
    this.window.leastLag = Math.min(this.window.leastLag, lag);
  }
}
