import { defineBlock } from '../../../engine/index.ts';
import { named } from '../windows/channels.ts';
import { seriesInput, seriesWindows } from '../windows/series-windows.ts';
import { windowParams } from '../windows/windowed.ts';

export const alphaParam = {
  alpha: { kind: 'number', title: 'Scale α', default: 0.5, min: 0, max: 1000, advanced: true },
} as const;

export const rarity = defineBlock({
  type: 'analysis.rarity',
  title: 'Rarity',
  help: "Tells how unusual each channel's newest value is within a window; 0 is the most usual. The N values are sorted into √N bins. With a the fullest bin and b the newest value's, it is α · |a − b| · (share in a − share in b), as in PyEyesWeb. A channel with a gap in the window is missing.",
  example: 'Wire Kinetic energy to it to find moments that stand out.',
  keywords: ['salience', 'surprise', 'novelty', 'outlier'],
  inputs: seriesInput,
  outputs: { series: { type: 'series', title: 'Rarity' } },
  params: { ...windowParams(5, 0.1), ...alphaParam },
  create: (context) =>
    seriesWindows(context, ({ labels }) => ({
      fewestRows: 4,
      plan: () => ({
        measure: 'rarity',
        options: { alpha: context.params.alpha },
        channels: { series: named(labels, 'rarity') },
      }),
    })),
});
