import { FLICKS_PER_SECOND, type Flicks } from '../values/time.ts';

const FLICKS_PER_MILLISECOND = FLICKS_PER_SECOND / 1000;

/** The clock of a live run. Pausing holds the time of files and generators; the time of devices goes on. */
export class WallClock {
  private readonly origin: Flicks;
  private readonly startedAt = performance.now();
  pausedFor: Flicks = 0;
  private pausedAt: Flicks | undefined;

  constructor(origin: Flicks, paused: boolean) {
    this.origin = origin;
    if (paused) this.pausedAt = origin;
  }

  get paused(): boolean {
    return this.pausedAt !== undefined;
  }

  get deviceTime(): Flicks {
    return this.origin + Math.round((performance.now() - this.startedAt) * FLICKS_PER_MILLISECOND);
  }

  get scheduleTime(): Flicks {
    return this.pausedAt ?? this.deviceTime - this.pausedFor;
  }

  pause(at: Flicks = this.scheduleTime): void {
    this.pausedAt = at;
  }

  resume(): void {
    if (this.pausedAt !== undefined) this.pausedFor = this.deviceTime - this.pausedAt;
    this.pausedAt = undefined;
  }

  millisecondsUntil(due: Flicks): number {
    return (due - this.scheduleTime) / FLICKS_PER_MILLISECOND;
  }
}
