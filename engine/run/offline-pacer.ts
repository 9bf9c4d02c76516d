import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Flicks } from '../values/time.ts';
import { Pacer, SLICE_MILLISECONDS } from './pacer.ts';

/** Runs flat out, and waits only where a block pushes back. */
export class OfflinePacer extends Pacer {
  private pending: Promise<unknown>[] = [];

  start(): void {
    this.running = true;
    void this.runFlatOut();
  }

  now(): Flicks {
    return this.fired;
  }

  override waitFor(work: Promise<unknown>): void {
    this.pending.push(work);
  }

  private async runFlatOut(): Promise<void> {
    while (this.running) {
      if (this.pending.length > 0) await Promise.all(this.pending.splice(0));
      else if (this.runSlice()) await nextTurn();
      else if (this.pending.length === 0) this.parts.ended();
    }
  }

  /** Returns whether more is due. */
  private runSlice(): boolean {
    const { sources } = this.parts;
    const sliceEnd = performance.now() + SLICE_MILLISECONDS;
    for (let count = 1; this.running && this.pending.length === 0; count++) {
      const source = sources.next();
      if (!source || sources.due >= this.deadline) return false;
      this.fire(source);
      if (count % 16 === 0 && performance.now() > sliceEnd) return true;
    }
    return false;
  }
}
