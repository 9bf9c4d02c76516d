import type { Audio, AudioClock, BlockServices } from '../../../engine/index.ts';
import type { Card } from './card.ts';
import { GapFinder } from './gap-finder.ts';

/** Sound on another clock may run this far past its lead before some is left out. */
const SLACK_SECONDS = 1;

interface PlaybackSettings {
  readonly sampleRate: number;
  readonly bufferSize: number;
  /** Seconds by which sound is queued before the driver takes it. */
  readonly lead: number;
  readonly driverBuffer: number;
}

/** Places sound on a card's output. */
export class Playback {
  /** The driver's frame at which the clock's position 0 is played. It moves back when the driver loses time. */
  start: number;
  private readonly card: Card;
  private readonly settings: PlaybackSettings;
  private readonly lose: BlockServices['lose'];
  private readonly gaps: GapFinder;
  private readonly leadFrames: number;
  private position = 0;
  /** The driver's frame after the last sound that came on another clock. */
  private queuedUntil: number | undefined;
  private nextPosition: number | undefined;

  constructor(card: Card, settings: PlaybackSettings, lose: BlockServices['lose']) {
    this.card = card;
    this.settings = settings;
    this.lose = lose;
    this.gaps = new GapFinder(settings.sampleRate);
    // A driver may take all of its buffer in one go.
    this.leadFrames =
      Math.round(Math.max(settings.lead, settings.driverBuffer) * settings.sampleRate) + settings.bufferSize;
    this.start = card.stream.position() + this.leadFrames;
  }

  /** Seconds of sound on another clock that the driver has yet to take. */
  get queuedSeconds(): number {
    return Math.max(0, (this.queuedUntil ?? 0) - this.card.stream.position()) / this.settings.sampleRate;
  }

  /** The next buffer of the card's clock, if it is time to make it. None is ever skipped. */
  nextClock(): AudioClock | undefined {
    const { stream } = this.card;
    for (let period = stream.read(); period; period = stream.read()) {
      for (const { glitch, lost } of this.gaps.add(period)) {
        if (glitch || lost > 0) this.lose('underruns');
        this.start -= lost;
      }
    }
    const { position } = this;
    if (this.start + position > stream.position() + this.leadFrames) return undefined;
    this.position += this.settings.bufferSize;
    return { sampleRate: this.settings.sampleRate, position, frames: this.settings.bufferSize };
  }

  /** Sound made for a buffer of the card's clock is played at that time or not at all, so timecode is never late. */
  playOnClock(audio: Audio, clock: AudioClock): void {
    this.write(this.start + clock.position, audio);
  }

  /** Sound on another clock is played in order, and starts afresh after a gap. */
  playInOrder(audio: Audio): void {
    const played = this.card.stream.position();
    if (this.queuedUntil === undefined || this.queuedUntil <= played) {
      // A seek or a pause is no fault.
      const isShort = played - (this.queuedUntil ?? -Infinity) < SLACK_SECONDS * audio.sampleRate;
      if (isShort && audio.position === this.nextPosition) this.lose('breaks in the sound');
      this.queuedUntil = played + this.leadFrames;
    }
    this.nextPosition = audio.position + audio.frames;
    if (this.queuedUntil - played > this.leadFrames + SLACK_SECONDS * audio.sampleRate) {
      this.lose('samples that came faster than they can be played', audio.frames);
      return;
    }
    this.write(this.queuedUntil, audio);
    this.queuedUntil += audio.frames;
  }

  private write(position: number, { channels, frames }: Audio): void {
    const spread = channels.length === 1 ? new Array<Float32Array>(this.card.channels).fill(channels[0]) : channels;
    this.lose('samples that came too late to be played', frames - this.card.stream.write(position, spread, frames));
  }
}
