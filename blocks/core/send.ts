import { defineBlock } from '../../engine/index.ts';
import { SEND_TYPE } from '../../engine/patch/document.ts';
import { namedWire, passOn } from './named-wire.ts';

export const send = defineBlock({
  type: SEND_TYPE,
  title: 'Send',
  help: 'Hands a stream to every Receive block of the same name, in the same tick, with no wire to draw.',
  example: 'Send the timecode under the name "tc", and receive it beside each writer.',
  ...namedWire,
  create: passOn,
});
