import { defineBlock } from '../../engine/index.ts';
import { operands } from './operands.ts';

export const subtract = defineBlock({
  type: 'core.subtract',
  title: 'Subtract',
  help: 'Takes one number from another: A − B.',
  example: 'Set B to a resting height to get the rise above it.',
  keywords: ['arithmetic', 'minus', 'difference'],
  ...operands(0),
  create: ({ inputs, outputs, params }) => ({ process: () => outputs.value.emit(inputs.a.value - params.b) }),
});
