import type { BlockContext, BlockInstance } from '../../engine/index.ts';
import { DEFAULT_SEND_NAME } from '../../engine/patch/document.ts';

/** What Send and Receive share. The engine joins the two with a wire that the canvas does not draw. */
export const namedWire = {
  keywords: ['wireless', 'named wire'],
  inputs: { value: { type: 'any', title: 'In' } },
  outputs: { value: { type: 'any', title: 'Out', sameAs: ['value'] } },
  params: { name: { kind: 'text', title: 'Name', default: DEFAULT_SEND_NAME, change: 'live' } },
} as const;

export function passOn({
  inputs,
  outputs,
}: BlockContext<typeof namedWire.inputs, typeof namedWire.outputs>): BlockInstance {
  return { process: () => outputs.value.emit(inputs.value.value) };
}
