import { type AudioClock, type Flicks, LIMITS, type ParamsOf, type Schedule, timeOfCount } from '../../engine/index.ts';

export const sampleClockParams = {
  sampleRate: {
    kind: 'number',
    title: 'Sample rate',
    unit: 'Hz',
    default: 48000,
    min: 1,
    max: LIMITS.sampleRate,
    integer: true,
  },
  bufferSize: {
    kind: 'number',
    title: 'Buffer size',
    help: 'Samples handled at a time. Smaller answers sooner, and larger costs less.',
    unit: 'samples',
    default: 512,
    min: 1,
    max: 65_536,
    integer: true,
    advanced: true,
  },
} as const;

export interface SampleClock extends Schedule {
  startAt(now: Flicks): void;
}

/** A sample clock that the engine paces, with a tick at the first sample of each buffer. */
export function sampleClock(
  { sampleRate, bufferSize }: ParamsOf<typeof sampleClockParams>,
  fire: (clock: AudioClock) => void,
): SampleClock {
  let origin = 0;
  let position = 0;
  return {
    startAt(now) {
      origin = now;
    },
    due: () => origin + timeOfCount(position, sampleRate),
    fire() {
      const clock = { sampleRate, position, frames: bufferSize };
      position += bufferSize;
      fire(clock);
    },
  };
}
