import { isOneOf } from '../protocol/vocabulary.ts';

const RATE_MILLISECONDS = 2000;

const ACTIVITIES: Record<string, string> = {
  Connected: 'Preview',
  'Capture Started': 'Capturing',
  'RT From File Started': 'Playing a file',
  'Calibration Started': 'Calibrating',
  'Waiting For Trigger': 'Waiting for a trigger',
};

/** The one line on the QTM block: its state, the rate at which frames arrive, and how many are lost. */
export class StatusLine {
  frames = 0;
  lost = 0;
  private activity: string | undefined;
  private counts: { at: number; frames: number }[] = [];

  event(name: string): void {
    const isState = !isOneOf(name, 'Camera Settings Changed', 'Capture Saved', 'Trigger');
    if (isState) this.activity = Object.hasOwn(ACTIVITIES, name) ? ACTIVITIES[name] : undefined;
  }

  /** `now` is in milliseconds. */
  text(connected: boolean, host: string, now: number): string {
    const isFlowing = this.frames > (this.counts.at(-1)?.frames ?? this.frames);
    this.counts = isFlowing
      ? this.counts.filter(({ at }, index, all) => now - at < RATE_MILLISECONDS || index === all.length - 1)
      : [];
    this.counts.push({ at: now, frames: this.frames });
    const losses = `${this.lost} lost`;
    if (connected && isFlowing) {
      const [oldest] = this.counts;
      const rate = (1000 * (this.frames - oldest.frames)) / (now - oldest.at);
      return `${this.activity ?? 'Streaming'}, ${Math.round(rate)} Hz, ${losses}`;
    }
    const state = connected ? (this.activity ?? 'Connected, QTM is idle') : `Waiting for QTM at ${host}`;
    return this.lost > 0 ? `${state}, ${losses}` : state;
  }
}
