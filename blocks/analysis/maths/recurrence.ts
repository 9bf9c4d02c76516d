import { hasGap } from './statistics.ts';

export interface Embedding {
  readonly dimension: number;
  /** In samples. */
  readonly delay: number;
  readonly radius: number;
}

export interface Recurrence {
  readonly rate: number;
  readonly determinism: number;
  /** In samples. */
  readonly meanLine: number;
  readonly entropy: number;
  /** The rate on each diagonal, from lag 1 on. */
  readonly byLag: Float64Array;
}

/** Counts the recurrent points of one diagonal, and adds its runs to `lines`, which counts them by length. */
function walkDiagonal(
  x: Float64Array,
  y: Float64Array,
  steps: number,
  embedding: Embedding,
  lines: Float64Array,
): number {
  const { dimension, delay, radius } = embedding;
  let points = 0;
  let run = 0;
  for (let step = 0; step < steps; step++) {
    let square = 0;
    for (let axis = 0, at = step; axis < dimension; axis++, at += delay) square += (x[at] - y[at]) * (x[at] - y[at]);
    if (square <= radius * radius) {
      run++;
      points++;
    } else if (run > 0) {
      lines[run]++;
      run = 0;
    }
  }
  lines[run]++;
  return points;
}

/** Cross-recurrence of two series, or plain recurrence if they are the same array. The plot itself is never stored. */
export function recurrence(x: Float64Array, y: Float64Array, embedding: Embedding, lags: number): Recurrence {
  const states = x.length - (embedding.dimension - 1) * embedding.delay;
  const byLag = new Float64Array(lags).fill(Number.NaN);
  if (hasGap(x) || hasGap(y))
    return { rate: Number.NaN, determinism: Number.NaN, meanLine: Number.NaN, entropy: Number.NaN, byLag };
  const lines = new Float64Array(states + 1);
  let points = 0;
  // A series against itself is symmetric, and its main diagonal says nothing.
  for (let lag = x === y ? 1 : 1 - states; lag < states; lag++) {
    const steps = states - Math.abs(lag);
    const found = walkDiagonal(x.subarray(Math.max(0, -lag)), y.subarray(Math.max(0, lag)), steps, embedding, lines);
    points += found;
    if (lag >= 1 && lag <= lags) byLag[lag - 1] = found / steps;
  }
  lines.fill(0, 0, 2);
  const count = lines.reduce((sum, number) => sum + number, 0);
  const onLines = lines.reduce((sum, number, length) => sum + number * length, 0);
  const entropy = lines.reduce(
    (sum, number) => (number > 0 ? sum + (number / count) * Math.log(count / number) : sum),
    0,
  );
  return {
    rate: (x === y ? 2 * points + states : points) / states ** 2,
    determinism: onLines / points,
    meanLine: onLines / count,
    entropy: count > 0 ? entropy : Number.NaN,
    byLag,
  };
}
