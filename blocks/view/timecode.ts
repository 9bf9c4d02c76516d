import { defineBlock } from '../../engine/index.ts';

export const timecode = defineBlock({
  type: 'view.timecode',
  title: 'Timecode display',
  help: 'Shows a timecode in figures that can be read across a room, and whether it is locked.',
  example: "Wire an LTC decoder's Timecode and Locked to it, or a reader's SMPTE.",
  keywords: ['viewer', 'smpte', 'clock'],
  inputs: {
    timecode: { type: 'time', title: 'Timecode' },
    locked: { type: 'bool', title: 'Locked', optional: true },
  },
});
