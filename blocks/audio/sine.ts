export const amplitudeOf = (decibels: number): number => 10 ** (decibels / 20);

/** A sine wave that is `phase` turns along at its first sample, and goes on by `step` turns a sample. */
export function sine(frames: number, phase: number, step: number, amplitude: number): Float32Array {
  const samples = new Float32Array(frames);
  for (let frame = 0; frame < frames; frame++)
    samples[frame] = amplitude * Math.sin(2 * Math.PI * (phase + frame * step));
  return samples;
}
