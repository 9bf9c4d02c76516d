import { defineBlock } from '../../engine/index.ts';

export const level = defineBlock({
  type: 'view.level',
  title: 'Level meter',
  help: 'Shows the peak level of each audio channel in dBFS, and marks one that has clipped.',
  example: 'Wire an audio input to it, and set the gains so that the loudest passage stays under −6 dB.',
  keywords: ['viewer', 'vu', 'peak'],
  inputs: { audio: { type: 'audio', title: 'Audio' } },
});
