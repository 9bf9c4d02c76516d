import { FLICKS_PER_SECOND, type Flicks, toFlicks } from '../../../../engine/index.ts';

const SILENCE = toFlicks(0.25);
const STEADY_FOR = toFlicks(0.3);
const STEADY_WITHIN = toFlicks(0.05);

export function flicksOfMicros(micros: number): Flicks {
  return Math.round(micros * (FLICKS_PER_SECOND / 1e6));
}

/**
 * Lays QTM's clock on the run's clock. A frame's lag is its arrival less QTM's time for it. The network only ever
 * adds to the lag, so the least lag is the best offset, and no single late frame moves it. Nor does drift:
 * a file that places its frames by count would take the slightest slew for a gap in the end.
 */
export class QtmClock {
  offset: Flicks;
  private lastLag = Infinity;
  private pause: { since: Flicks; lag: Flicks } | undefined;

  constructor(offset: Flicks) {
    this.offset = offset;
  }

  /** The stamp for QTM's `time`. Call it for each frame, in order. */
  stamp(time: Flicks, arrival: Flicks, mayPause: boolean): Flicks {
    const lag = arrival - time;
    if (mayPause) this.followPause(lag, arrival);
    this.lastLag = lag;
    return time + this.offset;
  }

  /** After a hold-up, frames come in a rush and the lag shrinks. If it stays, QTM's clock stood still unannounced. */
  private followPause(lag: Flicks, arrival: Flicks): void {
    if (lag - this.lastLag > SILENCE) this.pause = { since: arrival, lag };
    if (!this.pause) return;
    if (Math.abs(lag - this.pause.lag) > STEADY_WITHIN) this.pause = undefined;
    else if (arrival - this.pause.since >= STEADY_FOR) {
      this.offset = Math.min(lag, this.pause.lag);
      this.pause = undefined;
    }
  }
}
