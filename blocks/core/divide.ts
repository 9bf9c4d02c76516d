import { defineBlock } from '../../engine/index.ts';
import { operands } from './operands.ts';

export const divide = defineBlock({
  type: 'core.divide',
  title: 'Divide',
  help: 'Divides one number by another: A ÷ B. Dividing by zero gives a missing value.',
  example: 'Divide a reach by the length of the arm to compare players of different size.',
  keywords: ['arithmetic', 'ratio'],
  ...operands(1),
  create: ({ inputs, outputs, params }) => ({
    process: () => outputs.value.emit(params.b === 0 ? Number.NaN : inputs.a.value / params.b),
  }),
});
