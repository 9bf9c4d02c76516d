import { defineBlock } from '../../engine/index.ts';

export const matrix = defineBlock({
  type: 'view.matrix',
  title: 'Heat map',
  help: 'Shows a square table of values between channels as colours, with a row for each "from" and a column for each "to".',
  example: 'Wire the matrix of an ensemble analysis to it to see which pairs of players move together.',
  keywords: ['viewer', 'matrix', 'correlation'],
  inputs: { matrix: { type: 'series', title: 'Matrix', help: 'n × n channels, row by row, named From→To.' } },
});
