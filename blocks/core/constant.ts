import { defineBlock } from '../../engine/index.ts';
import { control } from './control.ts';

export const constant = defineBlock({
  type: 'core.constant',
  title: 'Number',
  help: 'A number that you type.',
  example: 'Wire it to the same parameter of several blocks to set them all in one place.',
  keywords: ['constant', 'control'],
  outputs: { value: { type: 'double', title: 'Value' } },
  params: { value: { kind: 'number', title: 'Value', default: 0, change: 'hot' } },
  create: (context) => control(context, context.outputs.value, () => context.params.value),
});
