import type { Flicks } from '../../../../engine/index.ts';
import type { QtmFrame } from '../protocol/frame.ts';
import { Passage, type PassageHost } from './passage.ts';

export type FrameSink = Pick<PassageHost, 'deliver' | 'deliverAnalog' | 'lose'>;

/** Passages that may be open at once. More come only from a sender whose numbers make no sense. */
const MOST_OPEN = 3;

/** Puts frames back in order, stamps them by QTM's clock and counts the lost. It keeps no timer: call `expire`. */
export class FrameOrder {
  private readonly host: PassageHost;
  private readonly passages: Passage[] = [];

  /** With a `wait` of 0, as over TCP, a gap is never waited on. */
  constructor(wait: Flicks, { deliver, deliverAnalog, lose }: FrameSink) {
    this.host = { wait, deliver, deliverAnalog, lose, inParts: false, mayPause: true, lastStamp: -1 };
  }

  /** When `expire` next has something to do. */
  get deadline(): Flicks {
    const [oldest] = this.passages;
    return oldest ? Math.min(oldest.deadline, oldest.closesAt) : Infinity;
  }

  set capturing(capturing: boolean) {
    this.host.mayPause = !capturing;
  }

  push(frame: QtmFrame, arrival: Flicks): void {
    this.passageFor(frame, arrival).take(frame, arrival);
  }

  /** QTM has stopped. What follows is timed afresh, once frames that are still on their way have had their wait. */
  interrupt(now: Flicks): void {
    if (this.host.wait === 0) this.flush();
    for (const passage of this.passages) passage.closesAt = Math.min(passage.closesAt, now + this.host.wait);
  }

  expire(now: Flicks): void {
    const { passages } = this;
    while (passages.length > 0 && passages[0].closesAt <= now) passages.shift()?.release(Infinity);
    passages[0]?.release(now);
  }

  flush(): void {
    for (const passage of this.passages.splice(0)) passage.release(Infinity);
  }

  protected passageFor(frame: QtmFrame, arrival: Flicks): Passage {
    const { passages } = this;
    const [fitting] = passages
      .filter((open) => open.fits(frame, arrival))
      .sort((a, b) => a.distanceTo(frame) - b.distanceTo(frame));
    if (fitting) return fitting;
    this.interrupt(arrival);
    if (passages.length >= MOST_OPEN) passages.shift()?.release(Infinity);
    const passage = new Passage(this.host);
    passages.push(passage);
    return passage;
  }
}
