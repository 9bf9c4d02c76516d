import { defineBlock } from '../../engine/index.ts';

export const button = defineBlock({
  type: 'core.button',
  title: 'Button',
  help: 'Sends a trigger each time you press it.',
  example: 'Wire it to the Reset of a Counter.',
  keywords: ['control', 'bang'],
  outputs: { pressed: { type: 'trigger', title: 'Pressed' } },
  params: { press: { kind: 'trigger', title: 'Press' } },
  create: ({ outputs, tick, now }) => ({ changed: () => tick(now(), () => outputs.pressed.emit(true)) }),
});
