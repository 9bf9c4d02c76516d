import { hasOwnClock } from '../block/declaration.ts';
import type { Analysis } from '../patch/analyse.ts';
import { leadingLinks } from '../patch/links.ts';
import type { Node } from './node.ts';

interface Stamper {
  readonly node: Node;
  /** It is a reader that answers requests, and no device. */
  readonly restamps: boolean;
}

/** For each block whose stamps are not by the run's own clock, the block that set them: itself, or one upstream. */
export function stampersOf(nodes: ReadonlyMap<string, Node>, { order, links }: Analysis): Map<string, Stamper> {
  const stampers = new Map<string, Stamper>();
  const leading = leadingLinks(links, (id) => nodes.get(id)?.definition);
  for (const node of order.flatMap((id) => nodes.get(id) ?? [])) {
    const link = leading.get(node.id);
    const restamps = Boolean(link?.input.restamps);
    const stamper = restamps || hasOwnClock(node.definition) ? { node, restamps } : stampers.get(link?.fromBlock ?? '');
    if (stamper) stampers.set(node.id, stamper);
  }
  return stampers;
}
