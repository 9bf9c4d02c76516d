import { type Audio, countAtTime, type Flicks, timeOfCount } from '../../engine/index.ts';

/** The longest that one stream waits for another before that one is taken to be silent. */
const PATIENCE_SECONDS = 1;

interface Piece {
  /** On the run's clock, in samples. */
  readonly first: number;
  readonly audio: Audio;
}

/** One stream's buffers, placed by their stamps. */
export class Lane {
  /** Unknown until its first buffer. */
  channels = 0;
  private pieces: Piece[] = [];

  get end(): number {
    const last = this.pieces.at(-1);
    return last ? last.first + last.audio.frames : -Infinity;
  }

  add(first: number, audio: Audio): void {
    // After a seek, what was held for later is no longer wanted.
    if (first < this.end) this.pieces = this.pieces.filter((piece) => piece.first < first);
    this.channels = audio.channels.length;
    this.pieces.push({ first, audio });
  }

  /** Forgets what ends before `position`, and gives the number of frames that were in it. */
  dropBefore(position: number): number {
    let frames = 0;
    while (this.pieces.length > 0 && this.pieces[0].first + this.pieces[0].audio.frames <= position) {
      frames += this.pieces.shift()?.audio.frames ?? 0;
    }
    return frames;
  }

  /** The samples of a span, with silence where it has none, and how many frames of silence that is. */
  take(first: number, frames: number): { channels: readonly Float32Array[]; missing: number } {
    const pieces = this.pieces.filter((piece) => piece.first < first + frames);
    this.dropBefore(first + frames);
    const whole = pieces.find((piece) => piece.first === first && piece.audio.frames === frames);
    if (whole) return { channels: whole.audio.channels, missing: 0 };
    const channels = Array.from({ length: this.channels }, () => new Float32Array(frames));
    let missing = frames;
    for (const piece of pieces) {
      const from = Math.max(first, piece.first);
      const to = Math.min(first + frames, piece.first + piece.audio.frames);
      if (to <= from) continue;
      missing -= to - from;
      for (const [channel, samples] of piece.audio.channels.entries()) {
        channels[channel]?.set(samples.subarray(from - piece.first, to - piece.first), from - first);
      }
    }
    return { channels, missing: Math.max(0, missing) };
  }
}

export interface Merged {
  readonly audio: Audio;
  readonly stamp: Flicks;
  /** Frames of silence that stand for what a stream did not give in time. */
  readonly missing: number;
}

/** Lines streams of one sample rate up by their stamps, buffer for buffer of the first. */
export class Aligner {
  private waiting: (Piece & { stamp: Flicks })[] = [];

  static place(stamp: Flicks, sampleRate: number): number {
    return countAtTime(stamp + timeOfCount(0.5, sampleRate), sampleRate);
  }

  lead(audio: Audio, stamp: Flicks): void {
    this.waiting.push({ first: Aligner.place(stamp, audio.sampleRate), audio, stamp });
  }

  /** The leader's oldest buffer with the other lanes' channels after its own, if they have caught up with it. */
  next(lanes: readonly Lane[], ending: boolean): Merged | undefined {
    const [oldest] = this.waiting;
    if (!oldest) return undefined;
    const { first, audio, stamp } = oldest;
    const waited = Math.abs(this.waiting[this.waiting.length - 1].first - first) / audio.sampleRate;
    const isPatient = !ending && waited < PATIENCE_SECONDS && this.waiting.length < audio.sampleRate;
    if (isPatient && lanes.some((lane) => lane.end < first + audio.frames)) return undefined;
    this.waiting.shift();
    const parts = lanes.map((lane) => lane.take(first, audio.frames));
    return {
      audio: { ...audio, channels: [audio, ...parts].flatMap((part) => part.channels) },
      stamp,
      missing: Math.max(0, ...parts.map((part) => part.missing)),
    };
  }
}
