import { defineBlock } from '../../engine/index.ts';

export const switchBlock = defineBlock({
  type: 'core.switch',
  title: 'Switch',
  help: 'Passes on one of two streams of the same type.',
  example: 'Wire live markers to A, a recorded take to B and a Toggle to Use B, to compare them in one view.',
  inputs: { a: { type: 'any', title: 'A', optional: true }, b: { type: 'any', title: 'B', optional: true } },
  outputs: { value: { type: 'any', title: 'Out', sameAs: ['a', 'b'] } },
  params: { useB: { kind: 'bool', title: 'Use B', default: false, change: 'live', operand: true } },
  create: ({ inputs, outputs, params }) => ({
    process() {
      const chosen = params.useB ? inputs.b : inputs.a;
      if (chosen.fresh) outputs.value.emit(chosen.value, chosen.time);
    },
  }),
});
