import { type AudioClock, type Flicks, timeOfCount, toFlicks, wrap } from '../../../engine/index.ts';
import { type Course, timeOnCourse } from './follower.ts';

/** How one buffer of LTC is to be played. */
export interface Stride {
  readonly start: Flicks;
  readonly speed: number;
  /** Samples of silence at its beginning. */
  readonly muted: number;
}

/** An error is worked off over about this long, by a change of speed that no reader minds. */
const EASE = toFlicks(0.5);
const LARGEST_TRIM = 0.005;
const LARGEST_TRIM_OFF_SPEED = 0.05;

/** Sound resumes this part of a frame before a whole frame: enough for a reader to find the bits, too little for a sync word. */
const LEAD_IN = 0.1;

/** Keeps the outgoing timecode unbroken from buffer to buffer, while steering it towards a course. */
export class Flywheel {
  private readonly frame: Flicks;
  /** Where the last buffer ended. */
  private position: Flicks | undefined;
  private direction = 0;
  /** Timecode still to pass before there is sound. */
  private silence: Flicks = 0;

  constructor(frame: Flicks) {
    this.frame = frame;
  }

  stop(): void {
    this.position = undefined;
  }

  advance(course: Course, { sampleRate, frames }: AudioClock, stamp: Flicks): Stride {
    const { frame } = this;
    const target = timeOnCourse(course, stamp);
    const direction = course.speed < 0 ? -1 : 1;
    if (this.position === undefined || direction !== this.direction || Math.abs(target - this.position) > frame / 2) {
      this.position = target;
      this.direction = direction;
      // Joining two half frames would spell a label that never was.
      this.silence = wrap(-direction * target - LEAD_IN * frame, frame);
    }
    const start = this.position;
    const duration = timeOfCount(frames, sampleRate);
    const limit = Math.abs(course.speed) * (Math.abs(course.speed - 1) < 0.02 ? LARGEST_TRIM : LARGEST_TRIM_OFF_SPEED);
    const speed = course.speed + Math.max(-limit, Math.min(limit, (target - start) / Math.max(EASE, duration)));
    const travel = Math.round(duration * speed);
    const muted = this.silence > 0 ? Math.min(frames, Math.round((frames * this.silence) / Math.abs(travel))) : 0;
    this.silence -= Math.abs(travel);
    this.position += travel;
    return { start, speed, muted };
  }
}
