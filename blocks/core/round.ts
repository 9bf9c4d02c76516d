import { defineBlock } from '../../engine/index.ts';

const ROUNDINGS = { nearest: Math.round, down: Math.floor, up: Math.ceil };

export const round = defineBlock({
  type: 'core.round',
  title: 'Round',
  help: 'Turns a number into a whole number. A missing value gives nothing.',
  example: "Put it between a Slider and a reader's Line input.",
  inputs: { value: { type: 'double', title: 'Number' } },
  outputs: { value: { type: 'int', title: 'Whole' } },
  params: {
    direction: {
      kind: 'choice',
      title: 'Direction',
      default: 'nearest',
      change: 'live',
      options: [
        { id: 'nearest', title: 'Nearest' },
        { id: 'down', title: 'Down' },
        { id: 'up', title: 'Up' },
      ],
    },
  },
  create: ({ inputs, outputs, params }) => ({
    process() {
      if (Number.isFinite(inputs.value.value)) outputs.value.emit(ROUNDINGS[params.direction](inputs.value.value));
    },
  }),
});
