import type { BlockDefinition } from '../block/define.ts';
import type { PatchBlock } from '../patch/document.ts';
import type { Flicks } from '../values/time.ts';
import type { Outlet } from './ports.ts';

/** Takes the place of some of a patch's blocks for one run, as a take does of the sources that it recorded. */
export interface StandIn {
  /** What runs as this block, with the same ports. It gives the same answer each time it is asked. */
  definitionFor(block: PatchBlock, own: BlockDefinition): BlockDefinition;
  /** What outputs, by `block.port`, had last given when the take began. */
  readonly held: ReadonlyMap<string, { readonly value: unknown; readonly time: Flicks }>;
}

/** Puts those values on the wires, and wakes no block. */
export function restoreHeld({ held }: StandIn, outletOf: (endpoint: string) => Outlet | undefined): void {
  for (const [endpoint, { value, time }] of held) {
    for (const inlet of outletOf(endpoint)?.targets ?? []) inlet.hold(value, time);
  }
}
