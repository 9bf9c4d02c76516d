import { type Flicks, toFlicks } from '../values/time.ts';

/** A device's stamps are taken to be right for this long after it starts. */
export const SETTLING_SECONDS = 5;
const WINDOW = toFlicks(1);
/** Arrivals cannot show less, so a short run keeps its exact stamps. */
const LEAST_DRIFT = toFlicks(0.005);

/** How far a device's clock has fallen behind the run's since it started. Of arrivals, the quickest counts. */
export class DriftMeter {
  private settlesAt: Flicks | undefined;
  private ownLag = Infinity;
  private lastWindow = Infinity;
  private window = { ends: -Infinity, lag: Infinity };

  get drift(): Flicks {
    const drift = Math.min(this.lastWindow, this.window.lag) - this.ownLag;
    return Math.abs(drift) >= LEAST_DRIFT ? drift : 0;
  }

  note(stamp: Flicks, arrival: Flicks): void {
    const lag = arrival - stamp;
    this.settlesAt ??= arrival + toFlicks(SETTLING_SECONDS);
    if (arrival < this.settlesAt) {
      this.ownLag = Math.min(this.ownLag, lag);
      this.lastWindow = this.ownLag;
    } else if (arrival < this.window.ends) this.window.lag = Math.min(this.window.lag, lag);
    else {
      if (this.window.lag < Infinity) this.lastWindow = this.window.lag;
      this.window = { ends: arrival + WINDOW, lag };
    }
  }
}
