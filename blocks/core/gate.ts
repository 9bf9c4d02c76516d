import { defineBlock } from '../../engine/index.ts';

export const gate = defineBlock({
  type: 'core.gate',
  title: 'Gate',
  help: 'Lets any stream through while it is open.',
  example: 'Wire a Toggle to Open, and a plot after the gate freezes when you switch it off.',
  inputs: { value: { type: 'any', title: 'In' } },
  outputs: { value: { type: 'any', title: 'Out', sameAs: ['value'] } },
  params: { open: { kind: 'bool', title: 'Open', default: true, change: 'live', operand: true } },
  create: ({ inputs, outputs, params }) => ({
    process() {
      if (params.open) outputs.value.emit(inputs.value.value);
    },
  }),
});
