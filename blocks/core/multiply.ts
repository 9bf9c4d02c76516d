import { defineBlock } from '../../engine/index.ts';
import { operands } from './operands.ts';

export const multiply = defineBlock({
  type: 'core.multiply',
  title: 'Multiply',
  help: 'Multiplies two numbers: A × B.',
  example: 'Set B to 0.001 to turn millimetres into metres.',
  keywords: ['arithmetic', 'times', 'scale'],
  ...operands(1),
  create: ({ inputs, outputs, params }) => ({ process: () => outputs.value.emit(inputs.a.value * params.b) }),
});
