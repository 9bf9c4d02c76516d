import { type Flicks, toFlicks, toSeconds } from '../../../../engine/index.ts';
import type { FrameOrder } from './frame-order.ts';

/**
 * A timeout that lets the sockets be read first. After the engine has been busy, what was waited for is often
 * there already. Returns a function that cancels it.
 */
export function afterReading(milliseconds: number, act: () => void): () => void {
  let immediate: NodeJS.Immediate | undefined;
  const timer = setTimeout(() => {
    immediate = setImmediate(act);
  }, milliseconds);
  return () => {
    clearTimeout(timer);
    clearImmediate(immediate);
  };
}

/** Calls a frame order's `expire` when it is due. */
export class OrderTimer {
  private readonly order: FrameOrder;
  private due = Infinity;
  private cancel: () => void = () => {};

  constructor(order: FrameOrder) {
    this.order = order;
  }

  /** Call after anything that may have moved the deadline. */
  update(now: Flicks): void {
    const due = this.order.deadline;
    if (due === this.due) return;
    this.stop();
    this.due = due;
    if (due === Infinity) return;
    const setAt = performance.now();
    this.cancel = afterReading(1000 * toSeconds(Math.max(0, due - now)), () => {
      this.due = Infinity;
      this.order.expire(due);
      this.update(now + toFlicks((performance.now() - setAt) / 1000));
    });
  }

  stop(): void {
    this.cancel();
    this.due = Infinity;
  }
}
