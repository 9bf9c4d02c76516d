import { defineBlock } from '../../../engine/index.ts';
import { designButterworth } from '../maths/butterworth.ts';
import { checkEnsemble, matrixOf } from '../windows/channels.ts';
import { seriesInput, seriesWindows } from '../windows/series-windows.ts';
import { windowParams } from '../windows/windowed.ts';

const withBand = { when: { param: 'bandPass', is: [true] } } as const;

export const phaseLocking = defineBlock({
  type: 'analysis.phase-locking',
  title: 'Phase locking',
  help: "Tells how steadily each pair of channels swings together, from 0 to 1. It is |mean of exp(j(φ1 − φ2))|, with the phases φ from the Hilbert transform of the window, as PyEyesWeb's synchronisation. Pairs with a gap in the window, or with a channel that never changes, are missing.",
  example: "Wire the players' bow positions to it, and Locking to a matrix view, to see who bows together.",
  keywords: ['plv', 'synchrony', 'entrainment', 'hilbert'],
  inputs: seriesInput,
  outputs: {
    matrix: { type: 'series', title: 'Locking', help: 'A matrix.' },
    difference: {
      type: 'series',
      title: 'Phase difference',
      unit: '°',
      help: 'A matrix: above 0 where From is ahead of To.',
    },
    group: { type: 'series', title: 'Whole group', help: 'The mean locking over all pairs.' },
  },
  params: {
    ...windowParams(10, 1),
    bandPass: {
      kind: 'bool',
      title: 'Band-pass first',
      help: 'Filters each window with a zero-phase Butterworth filter of order 4.',
      default: false,
    },
    low: { kind: 'number', title: 'Lower edge', unit: 'Hz', default: 0.5, min: 0.001, ...withBand },
    high: { kind: 'number', title: 'Upper edge', unit: 'Hz', default: 3, min: 0.001, ...withBand },
  },
  create: (context) =>
    seriesWindows(context, (first, rate) => {
      checkEnsemble(first);
      const { bandPass, low, high } = context.params;
      const filter = bandPass
        ? designButterworth({ type: 'bandpass', order: 4, cutoff: low, upper: high }, rate)
        : undefined;
      const channels = {
        matrix: matrixOf(first.labels),
        difference: matrixOf(first.labels, '°'),
        group: { labels: ['phase locking'] },
      };
      return {
        fewestRows: bandPass ? 28 : 8,
        plan: () => ({ measure: 'phaseLocking', options: { filter }, channels, heavy: true }),
      };
    }),
});
