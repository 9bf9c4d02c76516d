import { defineBlock } from '../../engine/index.ts';

export const xy = defineBlock({
  type: 'view.xy',
  title: 'XY plot',
  help: 'Draws one channel against another, with a fading trail. Channels are taken in pairs: x, y, x, y.',
  example: "Wire the X and Y of a player's head to it to see the sway from above.",
  keywords: ['viewer', 'trajectory', 'phase'],
  inputs: { series: { type: 'series', title: 'Series' } },
  params: {
    seconds: { kind: 'number', title: 'Trail', unit: 's', default: 5, min: 0.1, max: 3600 },
    equalScales: { kind: 'bool', title: 'Same scale on both axes', default: true },
  },
});
