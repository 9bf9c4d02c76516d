import type { Fault } from './fault.ts';
import { reachableFrom, type Successors, successorsOf, topologicalOrder } from './graph.ts';
import { type Link, wireFault } from './links.ts';

export interface Ordering {
  /** The links less those that close a loop with no delay in it. */
  readonly links: Link[];
  /** Every block, in the order in which a tick runs them. */
  readonly order: string[];
  /** The delays that stand in a loop. */
  readonly loopDelays: ReadonlySet<string>;
}

export function linkSuccessors(links: readonly Link[]): Successors {
  return successorsOf(links.map((link) => [link.fromBlock, link.toBlock]));
}

/** Of the wires that make a loop, the last in the patch is refused: it is the one that the user has just drawn. */
function loopClosers(links: readonly Link[], sorted: ReadonlySet<string>): Set<Link> {
  const closers = new Set<Link>();
  const accepted = new Map<string, string[]>();
  for (const link of links) {
    const { fromBlock, toBlock } = link;
    if (sorted.has(fromBlock)) continue;
    if (fromBlock === toBlock || reachableFrom(toBlock, accepted).has(fromBlock)) closers.add(link);
    else accepted.set(fromBlock, [...(accepted.get(fromBlock) ?? []), toBlock]);
  }
  return closers;
}

export function orderBlocks(ids: string[], delays: readonly string[], links: Link[], faults: Fault[]): Ordering {
  const successors = linkSuccessors(links);
  const loopDelays = new Set(delays.filter((id) => reachableFrom(id, successors).has(id)));
  const forward = links.filter((link) => !loopDelays.has(link.toBlock));
  const order = topologicalOrder(ids, linkSuccessors(forward));
  if (order.length === ids.length) return { links, order, loopDelays };

  const closers = loopClosers(forward, new Set(order));
  for (const link of closers) {
    faults.push(
      wireFault(
        link,
        `This wire would feed "${link.toBlock}" its own result. A loop needs a Delay block (core.delay) in it.`,
      ),
    );
  }
  return orderBlocks(
    ids,
    delays,
    links.filter((link) => !closers.has(link)),
    faults,
  );
}
