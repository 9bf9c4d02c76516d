import { defineBlock, LIMITS } from '../../../engine/index.ts';
import { named } from '../windows/channels.ts';
import { seriesInput, seriesWindows } from '../windows/series-windows.ts';
import { windowParams } from '../windows/windowed.ts';

export function entropyParams(tolerance: number) {
  return {
    length: { kind: 'number', title: 'Pattern length m', unit: 'rows', default: 2, min: 1, max: 10, integer: true },
    tolerance: {
      kind: 'number',
      title: 'Tolerance r',
      help: 'In standard deviations of the window.',
      default: tolerance,
      min: 0.001,
      max: 10,
    },
  } as const;
}

export const sampleEntropy = defineBlock({
  type: 'analysis.sample-entropy',
  title: 'Sample entropy',
  help: "Tells how hard each channel is to foretell: 0 is wholly regular. Of the B pairs of moments that stay alike for m rows, A stay alike for one more, and the entropy is −ln(A / B), as AntroPy's sample_entropy. A channel with a gap in the window, with no change or with no such pairs is missing.",
  example: "Compare a violinist's head movement alone and in the quartet, as Glowinski and others did in 2013.",
  keywords: ['sampen', 'complexity', 'regularity', 'predictability'],
  inputs: seriesInput,
  outputs: { series: { type: 'series', title: 'Entropy' } },
  params: { ...windowParams(10, 1), ...entropyParams(0.2) },
  create: (context) =>
    seriesWindows(context, ({ labels }) => {
      const { length, tolerance } = context.params;
      const channels = { series: named(labels, 'entropy') };
      return {
        fewestRows: length + 10,
        mostRows: LIMITS.pairedRows,
        plan: () => ({ measure: 'sampleEntropy', options: { length, tolerance }, channels, heavy: true }),
      };
    }),
});
