import { defineBlock } from '../../../engine/index.ts';
import { named } from '../windows/channels.ts';
import { seriesInput, seriesWindows } from '../windows/series-windows.ts';
import { type Channels, windowParams } from '../windows/windowed.ts';

export const statistics = defineBlock({
  type: 'analysis.statistics',
  title: 'Sliding statistics',
  help: "Sums up each channel over a sliding window, or over the whole take. The definitions are PyEyesWeb's: the standard deviation divides by N − 1, skewness is m3 / m2^1.5, and kurtosis is m4 / m2² − 3, with m the central moments. Gaps are left out, and Coverage says how much was there.",
  example: 'Set Window to 0 and run a folder of takes to get the mean speed of each.',
  keywords: ['mean', 'average', 'deviation', 'moments', 'rms', 'summary'],
  inputs: seriesInput,
  outputs: {
    mean: { type: 'series', title: 'Mean' },
    deviation: { type: 'series', title: 'Standard deviation' },
    min: { type: 'series', title: 'Lowest' },
    max: { type: 'series', title: 'Highest' },
    rms: { type: 'series', title: 'Root mean square' },
    skewness: { type: 'series', title: 'Skewness' },
    kurtosis: { type: 'series', title: 'Kurtosis' },
    coverage: { type: 'series', title: 'Coverage', help: 'The share of the window that is not missing, from 0 to 1.' },
  },
  params: windowParams(1, 0.1),
  create: (context) =>
    seriesWindows(context, ({ labels, units }) => {
      const inOwnUnits = (what: string): Channels => ({ ...named(labels, what), units });
      const channels = {
        ...Object.fromEntries(['mean', 'deviation', 'min', 'max', 'rms'].map((id) => [id, inOwnUnits(id)])),
        ...Object.fromEntries(['skewness', 'kurtosis', 'coverage'].map((id) => [id, named(labels, id)])),
      };
      return { fewestRows: 2, plan: () => ({ measure: 'statistics', options: {}, channels }) };
    }),
});
