import type { Patch } from '../../engine/index.ts';

/** `patchOf({ c: ['core.counter', { rate: 5 }], a: ['core.add'] }, 'c.value > a.a')` */
export function patchOf(blocks: Record<string, [string, Record<string, unknown>?]>, ...wires: string[]): Patch {
  return {
    version: 1,
    blocks: Object.entries(blocks).map(([id, [type, params]]) => ({ id, type, ...(params && { params }) })),
    wires: wires.map((wire) => {
      const [from, to] = wire.split(' > ');
      return { from, to };
    }),
  };
}
