import { defineBlock } from '../../engine/index.ts';

export const leaders = defineBlock({
  type: 'view.leaders',
  title: 'Who leads whom',
  help: 'Draws an arrow from each player to those who follow, the thicker the stronger.',
  example: 'Wire the matrix of a Granger causality block to it.',
  keywords: ['viewer', 'graph', 'leadership', 'network'],
  inputs: {
    matrix: { type: 'series', title: 'Matrix', help: 'n × n channels named From→To. Above 0, From leads To.' },
  },
});
