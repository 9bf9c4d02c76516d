import { type Audio, type Flicks, timeOfCount, toFlicks } from '../../../engine/index.ts';

/** Sound that is out of step by less than this is left as it is. */
const IN_STEP = toFlicks(0.01);
/** More than this at once is no drift: a device has set its clock afresh. */
const JUMP = toFlicks(0.1);

function slipped(audio: Audio, by: number): Pick<Audio, 'frames' | 'channels'> {
  const frames = audio.frames + by;
  const channels = audio.channels.map((samples) => {
    const copy = new Float32Array(frames).fill(samples[audio.frames - 1], -1);
    copy.set(samples.subarray(0, frames));
    return copy;
  });
  return { frames, channels };
}

/** Lays sound from one device on the clock of another, by leaving out or repeating a buffer's last sample. */
export class SoundSlip {
  /** Whether any sample has been changed. */
  hasSlipped = false;
  private shift: Flicks | undefined;
  private samples = 0;

  /** `drift` is what has to be added to the sound's stamps by now. */
  follow(audio: Audio, stamp: Flicks, drift: Flicks): [Audio, Flicks] {
    const bySamples = timeOfCount(this.samples, audio.sampleRate);
    if (this.shift === undefined || Math.abs(drift - this.shift - bySamples) > JUMP) this.shift = drift - bySamples;
    const error = drift - this.shift - bySamples;
    const by = Math.abs(error) > IN_STEP && audio.frames > 1 ? Math.sign(error) : 0;
    const position = audio.position + this.samples;
    this.samples += by;
    this.hasSlipped ||= by !== 0;
    return [{ ...audio, ...(by !== 0 && slipped(audio, by)), position }, stamp + this.shift + bySamples];
  }
}
