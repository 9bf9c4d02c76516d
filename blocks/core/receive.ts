import { defineBlock } from '../../engine/index.ts';
import { RECEIVE_TYPE } from '../../engine/patch/document.ts';
import { namedWire, passOn } from './named-wire.ts';

export const receive = defineBlock({
  type: RECEIVE_TYPE,
  title: 'Receive',
  help: 'Gives the stream of the Send block of the same name.',
  example: 'Name it "tc" to get the timecode that a Send block of that name is given.',
  ...namedWire,
  create: passOn,
});
