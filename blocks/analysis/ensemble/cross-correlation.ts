import { defineBlock } from '../../../engine/index.ts';
import { checkEnsemble, curvesOf, matrixOf } from '../windows/channels.ts';
import { seriesInput, seriesWindows } from '../windows/series-windows.ts';
import { windowParams } from '../windows/windowed.ts';

export const crossCorrelation = defineBlock({
  type: 'analysis.cross-correlation',
  title: 'Cross-correlation',
  help: "Finds, for each pair of channels, the delay at which they are most alike. With the means taken off, r(k) = Σ x[i] · y[i + k] / (‖x‖ · ‖y‖), as from SciPy's correlate. It has no test against chance: any two slow movements correlate somewhat. Pairs with a gap in the window, or with a channel that never changes, are missing.",
  example: "Wire each player's Sway to it, and Lag to a matrix view, to see by how much each follows.",
  keywords: ['lag', 'delay', 'synchrony', 'xcorr'],
  inputs: seriesInput,
  outputs: {
    matrix: { type: 'series', title: 'Highest r', help: 'A matrix, from −1 to 1.' },
    lag: { type: 'series', title: 'Lag', unit: 's', help: 'A matrix: above 0 where From moves before To.' },
    leaders: { type: 'series', title: 'Who leads', help: 'A matrix: the highest r where From moves first, else 0.' },
    curve: { type: 'series', title: 'Curve', help: 'r at each lag, for the first two channels.' },
  },
  params: {
    ...windowParams(10, 1),
    longestLag: { kind: 'number', title: 'Longest lag', unit: 's', default: 1, min: 0, max: 600 },
  },
  create: (context) =>
    seriesWindows(context, (first, rate) => {
      checkEnsemble(first);
      const { labels } = first;
      const lags = Math.round(context.params.longestLag * rate);
      const channels = {
        matrix: matrixOf(labels),
        lag: matrixOf(labels, 's'),
        leaders: matrixOf(labels),
        curve: curvesOf([`${labels[0]}→${labels[1]}`], 2 * lags + 1, (at) => (at - lags) / rate, 's'),
      };
      return {
        fewestRows: 2 * lags + 2,
        plan: () => ({ measure: 'crossCorrelation', options: { rate, lags }, channels, heavy: true }),
      };
    }),
});
