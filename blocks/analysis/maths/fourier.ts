import { centred, dotProduct } from './statistics.ts';

export interface ComplexSignal {
  readonly real: Float64Array;
  readonly imaginary: Float64Array;
}

const twiddles = new Map<number, ComplexSignal>();

export function nextPowerOfTwo(count: number): number {
  return 2 ** Math.ceil(Math.log2(count));
}

function blank(length: number): ComplexSignal {
  return { real: new Float64Array(length), imaginary: new Float64Array(length) };
}

function turns(length: number, angleAt: (index: number) => number): ComplexSignal {
  const angles = Float64Array.from({ length }, (_, index) => angleAt(index));
  return { real: angles.map(Math.cos), imaginary: angles.map(Math.sin) };
}

/** Swapping the two parts before and after a forward transform makes it an inverse one, but for the scale. */
function swapped({ real, imaginary }: ComplexSignal): ComplexSignal {
  return { real: imaginary, imaginary: real };
}

function multiply(a: ComplexSignal, b: ComplexSignal, count: number, length = count): ComplexSignal {
  const product = blank(length);
  for (let at = 0; at < count; at++) {
    product.real[at] = a.real[at] * b.real[at] - a.imaginary[at] * b.imaginary[at];
    product.imaginary[at] = a.real[at] * b.imaginary[at] + a.imaginary[at] * b.real[at];
  }
  return product;
}

function swap(values: Float64Array, a: number, b: number): void {
  const held = values[a];
  values[a] = values[b];
  values[b] = held;
}

/** In place. */
function powerOfTwoTransform({ real, imaginary }: ComplexSignal): ComplexSignal {
  const { length } = real;
  const twiddle = twiddles.get(length) ?? turns(length >> 1, (index) => (-2 * Math.PI * index) / length);
  twiddles.set(length, twiddle);
  for (let at = 0, mirrored = 0; at < length; at++) {
    if (at < mirrored) {
      swap(real, at, mirrored);
      swap(imaginary, at, mirrored);
    }
    let bit = length >> 1;
    for (; mirrored & bit; bit >>= 1) mirrored ^= bit;
    mirrored |= bit;
  }
  for (let half = 1; half < length; half *= 2) {
    for (let offset = 0; offset < half; offset++) {
      const turn = offset * (length / (2 * half));
      const cos = twiddle.real[turn];
      const sin = twiddle.imaginary[turn];
      for (let a = offset, b = a + half; a < length; a += 2 * half, b += 2 * half) {
        const x = real[b] * cos - imaginary[b] * sin;
        const y = real[b] * sin + imaginary[b] * cos;
        real[b] = real[a] - x;
        imaginary[b] = imaginary[a] - y;
        real[a] += x;
        imaginary[a] += y;
      }
    }
  }
  return { real, imaginary };
}

/** The Fourier transform of any length, by Bluestein's method where that is no power of two. It may overwrite `signal`. */
function transform(signal: ComplexSignal): ComplexSignal {
  const count = signal.real.length;
  if (count === nextPowerOfTwo(count)) return powerOfTwoTransform(signal);
  const length = nextPowerOfTwo(2 * count);
  const chirp = turns(count, (index) => (-Math.PI * ((index * index) % (2 * count))) / count);
  const kernel = blank(length);
  for (let at = 0; at < count; at++) {
    for (const place of [at, (length - at) % length]) {
      kernel.real[place] = chirp.real[at] / length;
      kernel.imaginary[place] = -chirp.imaginary[at] / length;
    }
  }
  const product = multiply(
    powerOfTwoTransform(multiply(signal, chirp, count, length)),
    powerOfTwoTransform(kernel),
    length,
  );
  return multiply(swapped(powerOfTwoTransform(swapped(product))), chirp, count);
}

/** The transform of real samples, with zeros added up to `length`. */
export function spectrumOf(samples: Float64Array, length = samples.length): ComplexSignal {
  const signal = blank(length);
  signal.real.set(samples);
  return transform(signal);
}

/** As SciPy's `hilbert`. */
export function analyticSignal(samples: Float64Array): ComplexSignal {
  const count = samples.length;
  const weigh = (value: number, bin: number): number =>
    (value * (bin === 0 || 2 * bin === count ? 1 : 2 * bin < count ? 2 : 0)) / count;
  const { real, imaginary } = spectrumOf(samples);
  return swapped(transform(swapped({ real: real.map(weigh), imaginary: imaginary.map(weigh) })));
}

/** Power a hertz in the bins from 0 to half the rate, as SciPy's `periodogram` with a Hann window. */
export function periodogram(samples: Float64Array, rate: number): Float64Array {
  const count = samples.length;
  const taper = samples.map((_, at) => 0.5 - 0.5 * Math.cos((2 * Math.PI * at) / count));
  const { real, imaginary } = spectrumOf(centred(samples).map((sample, at) => sample * taper[at]));
  const scale = rate * dotProduct(taper, taper);
  return real
    .subarray(0, (count >> 1) + 1)
    .map((part, bin) => ((bin === 0 || 2 * bin === count ? 1 : 2) * (part ** 2 + imaginary[bin] ** 2)) / scale);
}
