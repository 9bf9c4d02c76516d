import { defineBlock, LIMITS } from '../../../engine/index.ts';
import { curvesOf, named } from '../windows/channels.ts';
import { seriesInput, seriesWindows } from '../windows/series-windows.ts';
import { windowParams } from '../windows/windowed.ts';
import { entropyParams } from './sample-entropy.ts';

export const multiscaleEntropy = defineBlock({
  type: 'analysis.multiscale-entropy',
  title: 'Multiscale entropy',
  help: "Tells how complex each channel is over several time scales. At scale s it takes the sample entropy of the means of s rows, in PyEyesWeb's form. Complexity is the area under that curve, and dominance is 1 − complexity / the highest complexity; Glowinski and others (2010) took the least complex mover as the leader. A channel with a gap in the window, or with no matching patterns, is missing, and then so is every dominance.",
  example: "Wire each player's head speed to it and plot Dominance.",
  keywords: ['mse', 'complexity', 'dominance', 'leader'],
  inputs: seriesInput,
  outputs: {
    complexity: { type: 'series', title: 'Complexity' },
    dominance: { type: 'series', title: 'Dominance' },
    entropies: { type: 'series', title: 'At each scale' },
  },
  params: {
    ...windowParams(30, 2),
    ...entropyParams(0.15),
    scales: { kind: 'number', title: 'Scales', default: 6, min: 1, max: 40, integer: true },
    fewestPoints: {
      kind: 'number',
      title: 'Fewest points',
      help: 'Scales that would leave fewer means than this in the window are left out.',
      default: 500,
      min: 20,
      integer: true,
    },
  },
  create: (context) =>
    seriesWindows(context, ({ labels }) => ({
      fewestRows: context.params.fewestPoints,
      mostRows: LIMITS.pairedRows,
      plan(rows) {
        const { length, tolerance, fewestPoints } = context.params;
        const scales = Math.min(context.params.scales, Math.floor(rows / fewestPoints));
        if (scales < context.params.scales)
          context.warn(`The window is long enough for only ${scales} of the ${context.params.scales} scales.`);
        const channels = {
          complexity: named(labels, 'complexity'),
          dominance: named(labels, 'dominance'),
          entropies: curvesOf(labels, scales, (at) => at + 1, '×'),
        };
        return { measure: 'multiscaleEntropy', options: { length, tolerance, scales }, channels, heavy: true };
      },
    })),
});
