import type { BlockInfo } from '../block/declaration.ts';
import type { BlockInstance } from '../block/instance.ts';
import type { Inlet, Outlet } from './ports.ts';

/** Stands in for a bypassed block: each output repeats the first input of its type, if there is one. */
export function bypassInstance(
  info: BlockInfo,
  inputs: Readonly<Record<string, Inlet | Inlet[]>>,
  outputs: Readonly<Record<string, Outlet>>,
): BlockInstance {
  const routes = info.outputs.flatMap((output) => {
    const input = info.inputs.find(({ id, type }) => output.sameAs?.includes(id) ?? type === output.type);
    return input ? [{ from: inputs[input.id], to: outputs[output.id] }] : [];
  });
  return {
    process() {
      for (const { from, to } of routes) {
        const inlet = Array.isArray(from) ? from[0] : from;
        if (inlet?.fresh) to.emit(inlet.value, inlet.time);
      }
    },
  };
}
