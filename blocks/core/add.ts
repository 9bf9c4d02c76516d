import { defineBlock } from '../../engine/index.ts';
import { operands } from './operands.ts';

export const add = defineBlock({
  type: 'core.add',
  title: 'Add',
  help: 'Adds two numbers: A + B.',
  example: 'Wire two distances to A and B to get their sum.',
  keywords: ['arithmetic', 'plus', 'sum'],
  ...operands(0),
  create: ({ inputs, outputs, params }) => ({ process: () => outputs.value.emit(inputs.a.value + params.b) }),
});
