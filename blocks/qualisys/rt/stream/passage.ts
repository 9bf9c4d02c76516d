import { type Flicks, toFlicks } from '../../../../engine/index.ts';
import { isOnlyAnalog, mergeFrames, type QtmFrame } from '../protocol/frame.ts';
import { flicksOfMicros, QtmClock } from './qtm-clock.ts';

/** A frame this much ahead of its time, or behind the last one, has not been moved there by the network. */
const JUMP = toFlicks(0.1);
/** At first it is not known how unevenly the network delivers, so more is put down to it. */
const JUMP_WHILE_YOUNG = toFlicks(1);
const YOUTH = toFlicks(0.5);
const OPENING_WAIT = toFlicks(0.05);
/** A frame that was given up for lost is known for what it is until this much later. */
const GAPS_REMEMBERED = toFlicks(1);
const MOST_HELD = 4096;

export const LOST_FRAMES = 'lost frames';

/** What a passage needs of the stream that it is part of. */
export interface PassageHost {
  /** How long a frame may wait for an earlier one. */
  readonly wait: Flicks;
  /** Frames have been seen to come in several packets, so one is whole only when the next begins. */
  inParts: boolean;
  /** False during a capture, when QTM's clock cannot stand still and lateness is only ever a hold-up. */
  mayPause: boolean;
  lastStamp: Flicks;
  deliver(frame: QtmFrame, stamp: Flicks): void;
  deliverAnalog(frame: QtmFrame, stamp: Flicks): void;
  lose(what: string, count?: number): void;
}

interface Held {
  frame: QtmFrame;
  readonly time: Flicks;
  readonly arrival: Flicks;
}

/** A stretch of frames that count up on one clock: from a start, seek or loop in QTM to the next. */
export class Passage {
  /** Set once it is known to be over. Stragglers are taken until then. */
  closesAt = Infinity;
  private readonly host: PassageHost;
  /** In the order of their numbers. */
  private readonly held: Held[] = [];
  private clock: QtmClock | undefined;
  private last: (Held & { stamp: Flicks }) | undefined;
  private first: Held | undefined;
  private newest: Held | undefined;
  private leastLag = Infinity;
  private gaps: { after: number; before: number; arrival: Flicks }[] = [];

  constructor(host: PassageHost) {
    this.host = host;
  }

  /** When the first held frame goes out, whatever is missing before it. */
  get deadline(): Flicks {
    if (this.held.length === 0) return Infinity;
    const waitsLonger = !this.last || this.host.inParts;
    return this.held[0].arrival + Math.max(this.host.wait, waitsLonger ? OPENING_WAIT : 0);
  }

  /** What is added to QTM's time to make a stamp. Starts the clock at `offset` if it is not yet going. */
  anchor(offset: Flicks): Flicks {
    this.clock ??= new QtmClock(offset);
    return this.clock.offset;
  }

  distanceTo({ number }: QtmFrame): number {
    return Math.abs(number - (this.newest?.frame.number ?? number));
  }

  /** Whether the frame can belong here, or shows that QTM has jumped. */
  fits(frame: QtmFrame, arrival: Flicks): boolean {
    const { first, newest, host } = this;
    if (!first || !newest) return true;
    const { number } = frame;
    const time = flicksOfMicros(frame.micros);
    const step = number - newest.frame.number;
    if (step * (time - newest.time) < 0) return false;
    if (step === 0 || step === 1) return true;
    const jump = arrival - first.arrival < Math.max(YOUTH, host.wait) ? JUMP_WHILE_YOUNG : JUMP;
    if (step > 1) return arrival - time > this.leastLag - jump;
    if (host.wait === 0 && !isOnlyAnalog(frame)) return false;
    if (newest.time - time <= (number < first.frame.number ? jump : JUMP)) return true;
    const isAwaited = number > (this.last ?? this.held[0]).frame.number;
    return isAwaited || this.wasGivenUp(number, arrival);
  }

  take(frame: QtmFrame, arrival: Flicks): void {
    const { held, last } = this;
    const entry = { frame, time: flicksOfMicros(frame.micros), arrival };
    if (last && frame.number <= last.frame.number) {
      this.takeLate(entry, last);
      return;
    }
    if (last && isOnlyAnalog(frame) && !isOnlyAnalog(last.frame)) this.host.inParts = true;
    this.leastLag = Math.min(this.leastLag, arrival - entry.time);
    this.first ??= entry;
    if (!this.newest || frame.number > this.newest.frame.number) this.newest = entry;
    const before = held.findLastIndex((other) => other.frame.number <= frame.number);
    if (before >= 0 && held[before].frame.number === frame.number) {
      held[before].frame = mergeFrames(held[before].frame, frame);
      this.host.inParts = true;
    } else held.splice(before + 1, 0, entry);
    this.release(-Infinity);
  }

  /** Delivers the frames that are next in line, and those that have waited until `now`. */
  release(now: Flicks): void {
    const { held, host } = this;
    while (held.length > 0) {
      const isNext =
        this.last !== undefined && (host.wait === 0 || held[0].frame.number === this.last.frame.number + 1);
      const isReady = isNext && (!host.inParts || held.length > 1);
      if (!isReady && this.deadline > now && held.length <= MOST_HELD) return;
      this.deliver(held.shift() as Held);
    }
  }

  private deliver(entry: Held): void {
    const { host, last } = this;
    const { frame, time, arrival } = entry;
    if (last && frame.number > last.frame.number + 1) {
      host.lose(LOST_FRAMES, frame.number - last.frame.number - 1);
      const firstRecent = this.gaps.findIndex((gap) => arrival - gap.arrival < GAPS_REMEMBERED);
      this.gaps = firstRecent < 0 ? [] : this.gaps.slice(firstRecent);
      this.gaps.push({ after: last.frame.number, before: frame.number, arrival });
    }
    // A backlog could date the first frame before the end of the passage before.
    this.clock ??= new QtmClock(Math.max(this.leastLag, Math.min(host.lastStamp + 1, arrival) - time));
    const stamp = this.clock.stamp(time, arrival, host.mayPause);
    if (!last && this.first) this.first = { ...entry, arrival: this.first.arrival };
    this.last = { ...entry, stamp };
    host.lastStamp = stamp;
    host.deliver(frame, stamp);
  }

  private wasGivenUp(number: number, now: Flicks): boolean {
    return this.gaps.some(
      ({ after, before, arrival }) => number > after && number < before && now - arrival < GAPS_REMEMBERED,
    );
  }

  private takeLate({ frame, time, arrival }: Held, last: Held & { stamp: Flicks }): void {
    const { host } = this;
    if (this.wasGivenUp(frame.number, arrival)) return;
    // Analog samples have numbers of their own, so they still find their place.
    host.deliverAnalog(frame, last.stamp + time - last.time);
    if (isOnlyAnalog(frame)) return;
    if (frame.number === last.frame.number) host.inParts = true;
    host.lose('packets that came twice or too late');
  }
}
