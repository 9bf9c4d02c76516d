import type { Flicks } from '../values/time.ts';
import { WallClock } from './clock.ts';
import { Pacer, SLICE_MILLISECONDS } from './pacer.ts';

const LONGEST_SLEEP_MILLISECONDS = 1000;

/** Paces by the wall clock. A tick that is late runs late: none is skipped. */
export class LivePacer extends Pacer {
  private clock: WallClock | undefined;
  private firing = false;
  private cancelSleep: () => void = () => {};

  override get paused(): boolean {
    return this.clock?.paused ?? false;
  }

  override get arrival(): Flicks {
    return this.firing && this.clock ? this.fired + this.clock.pausedFor : this.now(true);
  }

  override get reached(): Flicks {
    return Math.min(this.arrival, this.parts.sources.due + (this.clock?.pausedFor ?? 0));
  }

  override setClock(origin: Flicks, paused: boolean): void {
    super.setClock(origin, paused);
    this.clock = new WallClock(origin, paused);
  }

  start(): void {
    this.running = true;
    this.wake();
  }

  now(forDevice: boolean): Flicks {
    if (forDevice && this.clock) return this.clock.deviceTime;
    return this.firing || !this.running || !this.clock ? this.fired : this.clock.scheduleTime;
  }

  override wake(): void {
    if (this.running && !this.firing) this.sleep(0);
  }

  override stop(): void {
    super.stop();
    this.cancelSleep();
  }

  pause(): void {
    this.clock?.pause();
  }

  resume(): void {
    this.parts.ticker.previewing.clear();
    this.clock?.resume();
    this.wake();
  }

  /** Pauses, and runs the next tick that is due. */
  step(): void {
    this.pause();
    this.parts.ticker.previewing.clear();
    const source = this.parts.sources.next();
    if (!source) return;
    this.clock?.pause(this.parts.sources.due);
    this.fire(source);
  }

  /** Moves every recording to `time`. While paused, the frame there is shown, but not given to writers. */
  seek(time: Flicks): void {
    const { sources, ticker } = this.parts;
    const now = this.now(false);
    for (const { node, recording } of sources.recordings()) {
      const move = (): void => {
        node.status.finished = undefined;
        node.guard(() => recording.seek(time, now));
      };
      move();
      if (!this.paused || (node.schedule?.due() ?? Infinity) > now) continue;
      ticker.previewing.add(node);
      ticker.fire(node, now);
      move();
    }
    sources.invalidate();
    this.wake();
  }

  private sleep(milliseconds: number): void {
    this.cancelSleep();
    if (milliseconds <= 0) {
      const immediate = setImmediate(() => this.catchUp());
      this.cancelSleep = () => clearImmediate(immediate);
    } else {
      const timer = setTimeout(() => this.catchUp(), Math.min(Math.ceil(milliseconds), LONGEST_SLEEP_MILLISECONDS));
      this.cancelSleep = () => clearTimeout(timer);
    }
  }

  private catchUp(): void {
    const { clock, deadline } = this;
    const { sources, interactive, ended } = this.parts;
    if (!clock || clock.paused) return;
    const sliceEnd = performance.now() + SLICE_MILLISECONDS;
    const now = clock.scheduleTime;
    this.firing = true;
    let source = sources.next();
    for (; source && sources.due <= now && sources.due < deadline && this.running; source = sources.next()) {
      this.fire(source);
      if (performance.now() > sliceEnd) break;
    }
    this.firing = false;
    if (!this.running) return;
    sources.next();
    const timeIsUp = now >= deadline && sources.due >= deadline;
    if (timeIsUp || sources.state === 'ended' || (sources.state === 'none' && !interactive)) ended();
    else this.sleep(clock.millisecondsUntil(Math.min(sources.due, deadline)));
  }
}
