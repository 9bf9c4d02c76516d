import { placeOfEdge, type Timing } from './edge-timing.ts';
import type { Integral } from './integral.ts';
import { DATA_BITS, WORD_BITS } from './word.ts';

const FIRST_SYNC_ONE = DATA_BITS + 2;
const SYNC_ONES = 12;

/** With both its bits' middles this far from what they should be, an edge counts for nothing. */
const VETO = 0.35;

const middles = new Float64Array(WORD_BITS);

/**
 * How clear the edge before each data bit is, and the one after the last: 1 for a typical edge, 0 for no knowledge.
 *
 * Mains buzz keeps step with the frames, and its steps can turn the same edge round in every one, at full strength.
 * That shows only in the middles of the two bits beside it, where there is an edge for a one and none for a zero.
 */
export function clarityOfEdges(
  signal: Integral,
  timing: Timing,
  strengths: Float64Array,
  window: number,
  reverse: boolean,
): number[] {
  const inStream = (place: number): number => (reverse ? WORD_BITS - place : place);
  const sign = (edge: number): number => (strengths[inStream(edge)] < 0 ? -1 : 1);
  let ofAOne = 0;
  for (let bit = 0; bit < FIRST_SYNC_ONE + SYNC_ONES; bit++) {
    middles[bit] = signal.edge(placeOfEdge(timing, inStream(bit + 0.5)), window * timing.period);
    if (bit >= FIRST_SYNC_ONE) ofAOne += (sign(bit) * middles[bit]) / SYNC_ONES;
  }
  const misfit = (bit: number): number => (sign(bit) + sign(bit + 1)) / 2 - middles[bit] / ofAOne;
  const clarity: number[] = [];
  for (let edge = 0; edge <= DATA_BITS; edge++) {
    const against = Math.min(sign(edge) * misfit(Math.max(0, edge - 1)), sign(edge) * misfit(edge));
    clarity.push(against < VETO ? Math.min(Math.abs(strengths[inStream(edge)]), 1 - against / VETO) : 0);
  }
  return clarity;
}
