import { defineBlock, type Flicks } from '../../../engine/index.ts';
import { seriesInput } from '../windows/series-windows.ts';
import { eventFinder, eventOutputs, eventParams } from './event-finder.ts';

export const peaks = defineBlock({
  type: 'analysis.peaks',
  title: 'Peaks',
  help: 'Marks where each channel turns from rising to falling, at or above a threshold. A flat top counts at its last row. Events keep their own times, but come out one row later. A gap stays missing, and no peak is found at its edge.',
  example: "Find the peaks of each player's bow speed, and wire Events to Event synchronisation.",
  keywords: ['events', 'maximum', 'beats', 'detect'],
  inputs: seriesInput,
  outputs: eventOutputs,
  params: eventParams,
  create: (context) =>
    eventFinder(context, (width, next) => {
      const rising = new Uint8Array(width);
      let held: { values: Float64Array; time: Flicks } | undefined;
      const release = (after: Float64Array): void => {
        const judge = (value: number, channel: number): number => {
          const isPeak = rising[channel] === 1 && after[channel] < value && value >= context.params.threshold;
          if (after[channel] !== value) rising[channel] = Number(after[channel] > value);
          return Number.isNaN(value) ? value : Number(isPeak);
        };
        if (held) next.row(held.values.map(judge), held.time);
      };
      return {
        row(values, time) {
          release(values);
          held = { values, time };
        },
        end: () => release(new Float64Array(width).fill(Number.NaN)),
      };
    }),
});
