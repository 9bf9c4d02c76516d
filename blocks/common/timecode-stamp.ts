import { type Flicks, type Input, type Time, toFlicks } from '../../engine/index.ts';

/** Allows for a buffer, and for a filter between the reader and the writer. */
const FOLLOWS_WITHIN = toFlicks(10);

/**
 * When a wire's newest timecode was, on the scale that `data` is stamped on. The two differ behind a reader that answers
 * requests. Undefined while no data has come to tell by.
 */
export function stampBeside(data: Input<unknown>, wire: Input<unknown>, { flicks }: Time): Flicks | undefined {
  if (data.timebase === wire.timebase) return wire.time;
  if (data.value === undefined) return undefined;
  // A reader that follows this very timecode stamps with it.
  return Math.abs(data.time - flicks) < FOLLOWS_WITHIN ? flicks : data.time;
}
