import { type Flicks, toFlicks } from '../../../engine/index.ts';

/** How far behind the clock an honest stamp may be (a decoder's are some frames old), and how far ahead. */
const BEHIND = toFlicks(0.3);
const AHEAD = toFlicks(0.03);

/**
 * Puts incoming values on the time scale of an audio clock. Their stamps are best, as they have no jitter. But a reader
 * stamps with its file's times, which part from the clock after a seek or at another speed; then the arrival counts.
 */
export class Timeline {
  private buffer = { stamp: -Infinity, duration: 0, arrival: 0 };
  private lastStamp = -Infinity;
  private steppedBack = false;

  /** Takes the clock's next buffer. False if the clock itself has stepped back. */
  advance(stamp: Flicks, duration: Flicks, now: Flicks): boolean {
    const rises = stamp >= this.buffer.stamp;
    if (!rises) this.lastStamp = -Infinity;
    this.buffer = { stamp, duration, arrival: now };
    return rises;
  }

  place(stamp: Flicks, now: Flicks): Flicks {
    const { buffer } = this;
    if (stamp < this.lastStamp - AHEAD) this.steppedBack = true;
    this.lastStamp = stamp;
    const byClock = buffer.stamp + now - buffer.arrival;
    // A sound card's stamps lead or lag the run's clock by its latency, and are still on its scale.
    const arrival = Math.abs(byClock - now) < BEHIND + buffer.duration ? now : byClock;
    const earliest = Math.min(arrival, byClock) - buffer.duration - BEHIND;
    const latest = Math.max(arrival, byClock) + buffer.duration + AHEAD;
    return !this.steppedBack && stamp >= earliest && stamp <= latest ? stamp : arrival;
  }
}
