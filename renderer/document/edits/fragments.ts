import {
  DEFAULT_SEND_NAME,
  PATCH_VERSION,
  type Patch,
  type PatchBlock,
  RECEIVE_TYPE,
  SEND_TYPE,
  splitEndpoint,
} from '../../../engine/patch/document.ts';
import { freshId, idsOf, type Point, rounded, withContents } from './blocks.ts';

/** The blocks, their contents and the wires between them, as a patch of its own. */
export function extractFragment(patch: Patch, ids: Iterable<string>): Patch {
  const inside = withContents(patch, ids);
  const isInside = (endpoint: string): boolean => inside.has(splitEndpoint(endpoint).block);
  return {
    version: PATCH_VERSION,
    blocks: patch.blocks
      .filter(({ id }) => inside.has(id))
      .map((block) =>
        block.parent === undefined || inside.has(block.parent) ? block : { ...block, parent: undefined },
      ),
    wires: patch.wires.filter(({ from, to }) => isInside(from) && isInside(to)),
  };
}

export function topLeftOf(blocks: readonly PatchBlock[]): Point {
  const least = (axis: number): number =>
    blocks.reduce((low, { position }) => Math.min(low, position?.[axis] ?? 0), Infinity);
  return blocks.length > 0 ? [least(0), least(1)] : [0, 0];
}

/** A new name for each of `names`: itself if that is free. */
function renaming(names: readonly string[], taken: Set<string>): Map<string, string> {
  const renamed = new Map<string, string>();
  for (const name of names) {
    const fresh = freshId(name, taken);
    renamed.set(name, fresh);
    taken.add(fresh);
  }
  return renamed;
}

/** A pasted Send whose name is taken gets a new one, and so do the Receives pasted with it. */
function renameSends(patch: Patch, fragment: Patch): readonly PatchBlock[] {
  const nameOf = (block: PatchBlock): string => String(block.params?.name ?? DEFAULT_SEND_NAME);
  const sendNames = ({ blocks }: Patch): string[] => blocks.filter(({ type }) => type === SEND_TYPE).map(nameOf);
  const renamed = renaming(sendNames(fragment), new Set(sendNames(patch)));
  return fragment.blocks.map((block) => {
    const name = (block.type === SEND_TYPE || block.type === RECEIVE_TYPE) && renamed.get(nameOf(block));
    return name && name !== nameOf(block) ? { ...block, params: { ...block.params, name } } : block;
  });
}

/** Adds a fragment under ids that are free. Returns the ids of its outermost blocks too. */
export function pasteFragment(
  patch: Patch,
  fragment: Patch,
  at: Point,
  parent: string | undefined,
): { patch: Patch; ids: string[] } {
  const newIds = renaming([...idsOf(fragment)], idsOf(patch));
  const rename = (id: string): string => newIds.get(id) ?? id;
  const outermost = fragment.blocks.filter((block) => block.parent === undefined);
  const [left, top] = topLeftOf(outermost);
  const blocks = renameSends(patch, fragment).map((block): PatchBlock => {
    const id = rename(block.id);
    if (block.parent !== undefined) return { ...block, id, parent: rename(block.parent) };
    return {
      ...block,
      id,
      parent,
      position: block.position && rounded([block.position[0] - left + at[0], block.position[1] - top + at[1]]),
    };
  });
  const renameEnd = (endpoint: string): string =>
    `${rename(splitEndpoint(endpoint).block)}.${splitEndpoint(endpoint).port}`;
  const wires = fragment.wires
    .filter(({ from, to }) => newIds.has(splitEndpoint(from).block) && newIds.has(splitEndpoint(to).block))
    .map((wire) => ({ ...wire, from: renameEnd(wire.from), to: renameEnd(wire.to) }));
  return {
    patch: { ...patch, blocks: [...patch.blocks, ...blocks], wires: [...patch.wires, ...wires] },
    ids: outermost.map(({ id }) => rename(id)),
  };
}
