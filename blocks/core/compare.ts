import { defineBlock } from '../../engine/index.ts';
import { operands } from './operands.ts';

const TESTS = {
  greater: (a: number, b: number): boolean => a > b,
  greaterOrEqual: (a: number, b: number): boolean => a >= b,
  less: (a: number, b: number): boolean => a < b,
  lessOrEqual: (a: number, b: number): boolean => a <= b,
  equal: (a: number, b: number): boolean => a === b,
  notEqual: (a: number, b: number): boolean => a < b || a > b,
};

const { inputs, params } = operands(0);

export const compare = defineBlock({
  type: 'core.compare',
  title: 'Compare',
  help: 'Tells whether A is above, below or equal to B. With a missing value the answer is always no.',
  example: 'Wire a speed to A and set B to 500, and the result opens a Gate only during fast movement.',
  keywords: ['threshold', 'greater', 'less'],
  inputs,
  outputs: { value: { type: 'bool', title: 'Result' } },
  params: {
    test: {
      kind: 'choice',
      title: 'Test',
      default: 'greater',
      change: 'hot',
      options: [
        { id: 'greater', title: 'A > B' },
        { id: 'greaterOrEqual', title: 'A ≥ B' },
        { id: 'less', title: 'A < B' },
        { id: 'lessOrEqual', title: 'A ≤ B' },
        { id: 'equal', title: 'A = B' },
        { id: 'notEqual', title: 'A ≠ B' },
      ],
    },
    ...params,
  },
  create: (block) => ({
    process: () => block.outputs.value.emit(TESTS[block.params.test](block.inputs.a.value, block.params.b)),
  }),
});
