import { defineBlock } from '../../../engine/index.ts';
import { checkEnsemble, matrixOf } from '../windows/channels.ts';
import { seriesInput, seriesWindows } from '../windows/series-windows.ts';
import { windowParams } from '../windows/windowed.ts';

export const granger = defineBlock({
  type: 'analysis.granger',
  title: 'Granger causality',
  help: "Finds who leads: whose past helps to foretell another's movement, beyond the past of everyone else. Each channel is fitted from the last rows of all, with and without the one in question. With R1 and R0 the squared errors of those fits, the strength is ln(R0 / R1), and the F-test is that of statsmodels. Driving force is what a player gives less what they take, after Badino and others (2014), whose exact form is unconfirmed. Rows that a gap touches are left out; if that is over half the window, the result is missing.",
  example: "Resample each player's Sway to about 10 Hz, wire it here, and wire Who leads to a leader graph.",
  keywords: ['leader', 'leadership', 'driving force', 'influence', 'conditional'],
  inputs: seriesInput,
  outputs: {
    leaders: { type: 'series', title: 'Who leads', help: 'A matrix: the strength where it passes the test, else 0.' },
    leader: {
      type: 'string',
      title: 'Leader',
      help: 'The channel with the highest driving force, if it drives most others beyond chance. Else "none", or "unknown" for lack of data.',
    },
    force: { type: 'series', title: 'Driving force' },
    communication: { type: 'series', title: 'Communication', help: 'The sum of all strengths.' },
    matrix: { type: 'series', title: 'Strength', help: 'A matrix, with its diagonal missing.' },
    f: { type: 'series', title: 'F', help: 'A matrix.' },
    p: { type: 'series', title: 'p', help: 'A matrix, not corrected for the number of pairs.' },
  },
  params: {
    ...windowParams(20, 1),
    order: {
      kind: 'number',
      title: 'Order',
      help: 'How far into the past it looks. That should cover the lag that you expect.',
      unit: 'rows',
      default: 4,
      min: 1,
      max: 50,
      integer: true,
    },
    findOrder: {
      kind: 'bool',
      title: 'Find the order',
      help: 'Takes the order, up to the one above, with the lowest Bayesian information criterion.',
      default: false,
    },
    difference: {
      kind: 'bool',
      title: 'Use changes',
      help: 'Works on the steps from row to row, for data that drifts.',
      default: false,
    },
    level: {
      kind: 'number',
      title: 'Significance',
      help: 'The chance of any false link in one window. It is divided among the pairs (Bonferroni).',
      default: 0.01,
      min: 1e-12,
      max: 0.5,
    },
  },
  create: (context) =>
    seriesWindows<'granger'>(context, (first) => {
      checkEnsemble(first);
      const { labels } = first;
      const { order, findOrder, difference, level } = context.params;
      const matrix = matrixOf(labels);
      return {
        fewestRows: 2 * (labels.length + 1) * order + 2,
        plan: () => ({
          measure: 'granger',
          options: { order, findOrder, difference, level },
          channels: {
            leaders: matrix,
            matrix,
            f: matrix,
            p: matrix,
            force: { labels },
            communication: { labels: ['communication'] },
          },
          heavy: true,
          also({ leader: [leader], order: [used] }, time) {
            const name = Number.isNaN(leader) ? 'unknown' : (labels[leader] ?? 'none');
            context.outputs.leader.emit(name, time);
            context.show(`Leader: ${name}${findOrder ? `, order ${used}` : ''}`);
          },
        }),
      };
    }),
});
