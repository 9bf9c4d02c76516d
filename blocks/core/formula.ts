import { defineBlock, toSeconds } from '../../engine/index.ts';
import { compileExpression, FUNCTION_NAMES } from './expression.ts';
import { operands } from './operands.ts';

const ports = operands(0);

export const formula = defineBlock({
  type: 'core.formula',
  title: 'Formula',
  help: 'Works out a formula of a, b, c and the time t in seconds. A result that is not a finite number is missing.',
  example: 'sqrt(a^2 + b^2) gives the length of a step from its two sides.',
  keywords: ['expression', 'math', 'sine'],
  ...ports,
  params: {
    formula: {
      kind: 'text',
      title: 'Formula',
      help: `Use + - * / % ^, the tests < <= > >= ==, pi, e, and ${FUNCTION_NAMES.join(', ')}.`,
      default: 'a',
    },
    b: ports.params.b,
    c: { ...ports.params.b, title: 'C' },
  },
  create({ inputs, outputs, params }) {
    const evaluate = compileExpression(params.formula, ['a', 'b', 'c', 't']);
    return {
      process(time) {
        const result = evaluate({ a: inputs.a.value, b: params.b, c: params.c, t: toSeconds(time) });
        outputs.value.emit(Number.isFinite(result) ? result : Number.NaN);
      },
    };
  },
});
