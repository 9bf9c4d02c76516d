import { UserError } from '../errors.ts';
import { countAtTime, type Flicks, timeOfCount, wrap } from './time.ts';

export interface FrameRate {
  /** Frames a real second, as the ratio `numerator / denominator`. */
  readonly numerator: number;
  readonly denominator: number;
  /** Frame labels in one timecode second. */
  readonly nominal: number;
  readonly drop: boolean;
}

export const FRAME_RATES = {
  '23.976': { numerator: 24000, denominator: 1001, nominal: 24, drop: false },
  '24': { numerator: 24, denominator: 1, nominal: 24, drop: false },
  '25': { numerator: 25, denominator: 1, nominal: 25, drop: false },
  '29.97': { numerator: 30000, denominator: 1001, nominal: 30, drop: false },
  '29.97df': { numerator: 30000, denominator: 1001, nominal: 30, drop: true },
  '30': { numerator: 30, denominator: 1, nominal: 30, drop: false },
} as const satisfies Record<string, FrameRate>;

export type FrameRateName = keyof typeof FRAME_RATES;

export interface Timecode {
  readonly hours: number;
  readonly minutes: number;
  readonly seconds: number;
  readonly frames: number;
}

const DROP_FRAMES_IN_TEN_MINUTES = 17982;
const DROP_FRAMES_IN_A_MINUTE = 1798;

/** A rate such as 59.94 stands for the exact ratio 60000/1001. */
export function customFrameRate(fps: number): FrameRate {
  const nominal = Math.ceil(fps);
  if (fps !== nominal && Math.abs(nominal / 1.001 - fps) < 0.005) {
    return { numerator: nominal * 1000, denominator: 1001, nominal, drop: false };
  }
  return { numerator: fps, denominator: 1, nominal, drop: false };
}

export function framesPerSecond(rate: FrameRate): number {
  return rate.numerator / rate.denominator;
}

export function frameRateName(rate: FrameRate): string {
  return `${Number(framesPerSecond(rate).toFixed(3))}${rate.drop ? 'df' : ''}`;
}

export function framesInDay(rate: FrameRate): number {
  return rate.drop ? 144 * DROP_FRAMES_IN_TEN_MINUTES : 86400 * rate.nominal;
}

/** Frames since midnight. */
export function frameOfTimecode({ hours, minutes, seconds, frames }: Timecode, rate: FrameRate): number {
  const allMinutes = hours * 60 + minutes;
  const skipped = rate.drop ? 2 * (allMinutes - Math.floor(allMinutes / 10)) : 0;
  return (allMinutes * 60 + seconds) * rate.nominal + frames - skipped;
}

/** The label of a frame counted from midnight; it wraps at 24 hours. */
export function timecodeOfFrame(frame: number, rate: FrameRate): Timecode {
  let label = wrap(frame, framesInDay(rate));
  if (rate.drop) {
    const rest = label % DROP_FRAMES_IN_TEN_MINUTES;
    const minutesWithDrop = rest < 2 ? 0 : Math.floor((rest - 2) / DROP_FRAMES_IN_A_MINUTE);
    label += 18 * Math.floor(label / DROP_FRAMES_IN_TEN_MINUTES) + 2 * minutesWithDrop;
  }
  const allSeconds = Math.floor(label / rate.nominal);
  return {
    hours: Math.floor(allSeconds / 3600),
    minutes: Math.floor(allSeconds / 60) % 60,
    seconds: allSeconds % 60,
    frames: label % rate.nominal,
  };
}

export function timeOfFrame(frame: number, rate: FrameRate): Flicks {
  return timeOfCount(frame, framesPerSecond(rate));
}

export function frameAtTime(time: Flicks, rate: FrameRate): number {
  return countAtTime(time, framesPerSecond(rate));
}

export function timeOfTimecode(timecode: Timecode, rate: FrameRate): Flicks {
  return timeOfFrame(frameOfTimecode(timecode, rate), rate);
}

export function timecodeAtTime(time: Flicks, rate: FrameRate): Timecode {
  return timecodeOfFrame(frameAtTime(time, rate), rate);
}

export function isLegalTimecode({ hours, minutes, seconds, frames }: Timecode, rate: FrameRate): boolean {
  const dropped = rate.drop && seconds === 0 && frames < 2 && minutes % 10 !== 0;
  return hours < 24 && minutes < 60 && seconds < 60 && frames < rate.nominal && !dropped;
}

export function formatTimecode({ hours, minutes, seconds, frames }: Timecode, drop: boolean): string {
  const pad = (value: number): string => String(value).padStart(2, '0');
  return `${pad(hours)}:${pad(minutes)}:${pad(seconds)}${drop ? ';' : ':'}${pad(frames)}`;
}

/** Reads `HH:MM:SS:FF`, with `;` or `.` allowed before the frames, which may be left out. */
export function parseTimecode(text: string): Timecode | undefined {
  const match = /^(\d{1,2}):([0-5]?\d):([0-5]?\d)(?:[:;.](\d{1,3}))?$/.exec(text.trim());
  if (!match || Number(match[1]) > 23) return undefined;
  const [hours, minutes, seconds, frames] = match.slice(1).map((digits) => Number(digits ?? 0));
  return { hours, minutes, seconds, frames };
}

/** The time since midnight of a typed timecode; refuses a label that does not exist at this rate. */
export function timeOfLabel(text: string, rate: FrameRate): Flicks {
  const timecode = parseTimecode(text);
  if (!timecode || !isLegalTimecode(timecode, rate)) {
    throw new UserError(`"${text}" is not a timecode at ${frameRateName(rate)} fps. Write one such as 10:00:00:00.`);
  }
  return timeOfTimecode(timecode, rate);
}

export function labelAtTime(time: Flicks, rate: FrameRate): string {
  return formatTimecode(timecodeAtTime(time, rate), rate.drop);
}
