import { defineBlock } from '../../engine/index.ts';

export const plot = defineBlock({
  type: 'view.plot',
  title: 'Plot',
  help: 'Draws numbers and series against time. Peaks are kept however fast the data comes, and gaps stay gaps.',
  example: 'Wire the speeds of two hands to it to see which moves first.',
  keywords: ['viewer', 'graph', 'chart', 'scope'],
  inputs: { series: { type: 'series', title: 'Series', multiple: true } },
  params: {
    seconds: { kind: 'number', title: 'Span', unit: 's', default: 10, min: 0.1, max: 3600 },
    autoScale: { kind: 'bool', title: 'Fit the data', default: true },
    min: { kind: 'number', title: 'Lowest', default: 0, when: { param: 'autoScale', is: [false] } },
    max: { kind: 'number', title: 'Highest', default: 1, when: { param: 'autoScale', is: [false] } },
  },
});
