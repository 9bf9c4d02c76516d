import type { BlockInfo, Catalogue } from '../../../engine/block/declaration.ts';
import { type Patch, type PatchBlock, splitEndpoint } from '../../../engine/patch/document.ts';
import { layoutOf, withLayout } from './layout.ts';

export type Point = readonly [number, number];

/** Whole pixels, and never the negative zero that a file cannot hold. */
export function rounded([x, y]: Point): Point {
  return [Math.round(x) + 0, Math.round(y) + 0];
}

export function titleOf(block: PatchBlock, catalogue: Catalogue): string {
  return block.title || (catalogue.get(block.type)?.title ?? block.type);
}

/** `wanted`, or else that with the first free number. */
export function freshId(wanted: string, taken: ReadonlySet<string>): string {
  const stem = wanted.replace(/-\d+$/, '');
  let id = wanted;
  for (let number = 2; taken.has(id); number++) id = `${stem}-${number}`;
  return id;
}

export function idsOf(patch: Patch): Set<string> {
  return new Set(patch.blocks.map(({ id }) => id));
}

export function newBlock(
  patch: Patch,
  { type }: Pick<BlockInfo, 'type'>,
  position: Point,
  parent: string | undefined,
): PatchBlock {
  return { id: freshId(splitEndpoint(type).port || type, idsOf(patch)), type, parent, position: rounded(position) };
}

export function addBlock(patch: Patch, block: PatchBlock): Patch {
  return { ...patch, blocks: [...patch.blocks, block] };
}

export function changeBlocks(
  patch: Patch,
  change: (block: PatchBlock) => Partial<PatchBlock> | false | undefined,
): Patch {
  const blocks = patch.blocks.map((block) => {
    const fields = change(block);
    const differs =
      fields && Object.entries(fields).some(([key, value]) => JSON.stringify(block[key]) !== JSON.stringify(value));
    return differs ? { ...block, ...fields } : block;
  });
  return blocks.every((block, index) => block === patch.blocks[index]) ? patch : { ...patch, blocks };
}

export function changeBlock(patch: Patch, id: string, fields: Partial<PatchBlock>): Patch {
  return changeBlocks(patch, (block) => block.id === id && fields);
}

/** `undefined` returns a parameter to its default. */
export function setParams(patch: Patch, id: string, values: Readonly<Record<string, unknown>>): Patch {
  return changeBlocks(patch, (block) => {
    if (block.id !== id) return false;
    const entries = Object.entries({ ...block.params, ...values }).filter(([, value]) => value !== undefined);
    return { params: entries.length > 0 ? Object.fromEntries(entries) : undefined };
  });
}

export function moveBlocks(patch: Patch, positions: ReadonlyMap<string, Point>): Patch {
  return changeBlocks(patch, ({ id }) => {
    const position = positions.get(id);
    return position && { position: rounded(position) };
  });
}

/** The blocks, and everything inside those that are subpatches. */
export function withContents(patch: Patch, ids: Iterable<string>): Set<string> {
  const all = new Set(ids);
  for (let size = -1; size !== all.size; ) {
    size = all.size;
    for (const { id, parent } of patch.blocks) if (parent !== undefined && all.has(parent)) all.add(id);
  }
  return all;
}

export function removeBlocks(patch: Patch, ids: Iterable<string>): Patch {
  const gone = withContents(patch, ids);
  if (gone.size === 0) return patch;
  const stays = (endpoint: string): boolean => !gone.has(splitEndpoint(endpoint).block);
  const { probes, controls } = layoutOf(patch);
  const blocks = patch.blocks.filter(({ id }) => !gone.has(id));
  const wires = patch.wires.filter(({ from, to }) => stays(from) && stays(to));
  return withLayout({ ...patch, blocks, wires }, { probes: probes.filter(stays), controls: controls.filter(stays) });
}
