import { defineBlock, toSeconds } from '../../engine/index.ts';

export const timeToSeconds = defineBlock({
  type: 'core.time-to-seconds',
  title: 'Time to seconds',
  help: 'Turns a time into a number of seconds; for a timecode, seconds since midnight.',
  example: 'Turn two timecodes into seconds and subtract them to see how far apart two devices are.',
  inputs: { time: { type: 'time', title: 'Time' } },
  outputs: { seconds: { type: 'double', title: 'Seconds', unit: 's' } },
  create: ({ inputs, outputs }) => ({ process: () => outputs.seconds.emit(toSeconds(inputs.time.value.flicks)) }),
});
