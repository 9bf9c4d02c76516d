import { dotProduct } from './statistics.ts';

/** For each place in a window, the weights that give the fitted polynomial's derivative there. */
export function savitzkyGolayWeights(window: number, degree: number, derivative: number, rate: number): Float64Array[] {
  const half = Math.max(1, (window - 1) / 2);
  const places = Float64Array.from({ length: window }, (_, at) => (at - half) / half);
  // Polynomials made orthonormal over the window, each with its derivative, so that a fit is a sum of projections.
  const basis: { values: Float64Array; slopes: Float64Array }[] = [];
  for (let power = 0; power <= degree; power++) {
    let factor = (rate / half) ** derivative;
    for (let step = 0; step < derivative; step++) factor *= power - step;
    let values = places.map((x) => x ** power);
    let slopes = places.map((x) => (power < derivative ? 0 : factor * x ** (power - derivative)));
    for (const earlier of basis) {
      const share = dotProduct(values, earlier.values);
      values = values.map((value, at) => value - share * earlier.values[at]);
      slopes = slopes.map((value, at) => value - share * earlier.slopes[at]);
    }
    const length = Math.sqrt(dotProduct(values, values));
    basis.push({ values: values.map((value) => value / length), slopes: slopes.map((value) => value / length) });
  }
  return Array.from(places, (_, place) =>
    places.map((_, at) => basis.reduce((sum, { values, slopes }) => sum + slopes[place] * values[at], 0)),
  );
}

/** Near an end it uses the fit of the first or last whole window, as SciPy's mode `interp` does. */
export function savitzkyGolay(samples: Float64Array, weights: readonly Float64Array[]): Float64Array {
  const window = weights.length;
  return samples.map((_, at) => {
    const start = Math.max(0, Math.min(at - (window >> 1), samples.length - window));
    const own = weights[at - start];
    let sum = 0;
    for (let tap = 0; tap < window; tap++) sum += own[tap] * samples[start + tap];
    return sum;
  });
}
