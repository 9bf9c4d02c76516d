import { type Flicks, toFlicks } from '../../../../engine/index.ts';
import type { QtmFrame } from '../protocol/frame.ts';
import { FrameOrder, type FrameSink } from './frame-order.ts';
import { LOST_FRAMES } from './passage.ts';
import { flicksOfMicros } from './qtm-clock.ts';

const COUNTED_LOST_AFTER = toFlicks(0.1);

/**
 * Delivers every frame at once, in whatever order. The ordering still runs behind it, to count what is lost and to
 * follow QTM's clock.
 */
export class AsTheyCome extends FrameOrder {
  private readonly sink: FrameSink;

  constructor(sink: FrameSink) {
    const ignore = (): void => {};
    const lose = (what: string, count?: number): void => {
      if (what === LOST_FRAMES) sink.lose(what, count);
    };
    super(COUNTED_LOST_AFTER, { deliver: ignore, deliverAnalog: ignore, lose });
    this.sink = sink;
  }

  override push(frame: QtmFrame, arrival: Flicks): void {
    const passage = this.passageFor(frame, arrival);
    const time = flicksOfMicros(frame.micros);
    const stamp = time + passage.anchor(arrival - time);
    passage.take({ micros: frame.micros, number: frame.number }, arrival);
    this.sink.deliver(frame, stamp);
  }
}
