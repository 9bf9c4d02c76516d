import { defineBlock } from '../../engine/index.ts';

export const delay = defineBlock({
  type: 'core.delay',
  title: 'Delay',
  help: 'Gives each value again some ticks later, and nothing until then. Every loop of wires needs one.',
  example: "Wire an Add block's result through a Delay back to its B, and it keeps a running total.",
  keywords: ['feedback', 'loop', 'previous'],
  breaksLoops: true,
  inputs: { value: { type: 'any', title: 'In' } },
  outputs: { value: { type: 'any', title: 'Out', sameAs: ['value'] } },
  params: { ticks: { kind: 'number', title: 'Ticks', default: 1, min: 1, max: 10_000, integer: true } },
  create({ inputs, outputs, params }) {
    const stored: unknown[] = [];
    return {
      release() {
        if (stored.length >= params.ticks) outputs.value.emit(stored.shift());
      },
      process() {
        stored.push(inputs.value.value);
      },
    };
  },
});
