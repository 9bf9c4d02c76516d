import { defineBlock } from '../../engine/index.ts';
import { control } from './control.ts';

export const toggle = defineBlock({
  type: 'core.toggle',
  title: 'Toggle',
  help: 'A switch that is on or off.',
  example: 'Wire it to the Open parameter of a Gate to let a stream through or hold it back.',
  keywords: ['control', 'checkbox'],
  outputs: { value: { type: 'bool', title: 'Value' } },
  params: { value: { kind: 'bool', title: 'On', default: false, change: 'hot' } },
  create: (context) => control(context, context.outputs.value, () => context.params.value),
});
