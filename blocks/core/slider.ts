import { defineBlock } from '../../engine/index.ts';
import { control } from './control.ts';

export const slider = defineBlock({
  type: 'core.slider',
  title: 'Slider',
  help: 'A number that you drag between two limits.',
  example: 'Wire it to the Speed of a reader to slow a take down while you watch.',
  keywords: ['control', 'fader'],
  outputs: { value: { type: 'double', title: 'Value' } },
  params: {
    value: { kind: 'number', title: 'Value', default: 0.5, change: 'hot' },
    min: { kind: 'number', title: 'Lowest', default: 0, change: 'hot' },
    max: { kind: 'number', title: 'Highest', default: 1, change: 'hot' },
  },
  create: (context) =>
    control(context, context.outputs.value, () =>
      Math.min(context.params.max, Math.max(context.params.min, context.params.value)),
    ),
});
