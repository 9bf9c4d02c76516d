import { defineBlock } from '../../engine/index.ts';
import { sampleClock, sampleClockParams } from './sample-clock.ts';

export const clock = defineBlock({
  type: 'audio.clock',
  title: 'Audio clock',
  help: "Counts samples at the computer's own pace, for blocks that make sound or timecode. To play on a sound card, use the Clock of Audio output instead.",
  example: 'Wire it to an LTC encoder, and that to a Wave writer, to make a file of timecode.',
  keywords: ['sample rate', 'buffer'],
  outputs: { clock: { type: 'audioClock', title: 'Clock' } },
  params: sampleClockParams,
  create({ outputs, params }) {
    const schedule = sampleClock(params, (buffer) => outputs.clock.emit(buffer));
    return { schedule, begin: schedule.startAt };
  },
});
