import { defineBlock } from '../../engine/index.ts';

export const waveform = defineBlock({
  type: 'view.waveform',
  title: 'Waveform',
  help: 'Draws the last moments of each audio channel.',
  example: 'Wire the LTC track to it with a span of 0.02 s to see whether its edges are clean.',
  keywords: ['viewer', 'oscilloscope'],
  inputs: { audio: { type: 'audio', title: 'Audio' } },
  params: { seconds: { kind: 'number', title: 'Span', unit: 's', default: 2, min: 0.005, max: 600 } },
});
