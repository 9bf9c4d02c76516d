import { defineBlock } from '../../engine/index.ts';

export const number = defineBlock({
  type: 'view.number',
  title: 'Number display',
  help: 'Shows the newest number, or the newest row of a series, in large figures. It also shows text, and on or off.',
  example: "Wire a reader's Frame to it to see where you are in a take.",
  keywords: ['viewer', 'value'],
  inputs: { value: { type: 'series', also: ['bool', 'string'], title: 'Value' } },
  params: {
    decimals: { kind: 'number', title: 'Decimals', default: 2, min: 0, max: 9, integer: true },
    unit: { kind: 'text', title: 'Unit', help: 'Shown after the number.', default: '' },
  },
});
