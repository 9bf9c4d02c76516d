/** A whole number of 1/705,600,000 s, which is exact for every usual frame and sample rate. */
export type Flicks = number;

export const FLICKS_PER_SECOND = 705_600_000;

export function toFlicks(seconds: number): Flicks {
  return Math.round(seconds * FLICKS_PER_SECOND);
}

export function toSeconds(time: Flicks): number {
  return time / FLICKS_PER_SECOND;
}

/** The time of sample `count` at `rate` Hz. Taken from the count, so that rounding never adds up. */
export function timeOfCount(count: number, rate: number): Flicks {
  return Math.round(count * (FLICKS_PER_SECOND / rate));
}

/** The last sample at or before `time`; the inverse of `timeOfCount`. */
export function countAtTime(time: Flicks, rate: number): number {
  const nearest = Math.round(time / (FLICKS_PER_SECOND / rate));
  return timeOfCount(nearest, rate) > time ? nearest - 1 : nearest;
}

/** The remainder that is never negative. */
export function wrap(value: number, period: number): number {
  const rest = value % period;
  return rest < 0 ? rest + period : rest + 0;
}
