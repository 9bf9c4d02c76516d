import type { Fault } from './fault.ts';
import { finishingOrder, nodesInLoops, type Successors, successorsOf, topologicalOrder } from './graph.ts';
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

/** The wires that lead back to a block from which they were reached. Without them there is no loop. */
function loopClosers(ids: readonly string[], links: readonly Link[]): Set<Link> {
  const finished = new Map(finishingOrder(ids, linkSuccessors(links)).map((id, place) => [id, place]));
  return new Set(
    links.filter(({ fromBlock, toBlock }) => (finished.get(toBlock) ?? 0) >= (finished.get(fromBlock) ?? 0)),
  );
}

export function orderBlocks(ids: string[], delays: readonly string[], links: Link[], faults: Fault[]): Ordering {
  const inLoops = delays.length > 0 ? nodesInLoops(ids, linkSuccessors(links)) : undefined;
  const loopDelays = new Set(delays.filter((id) => inLoops?.has(id)));
  const forward = links.filter((link) => !loopDelays.has(link.toBlock));
  const order = topologicalOrder(ids, linkSuccessors(forward));
  if (order.length === ids.length) return { links, order, loopDelays };

  const closers = loopClosers([...order, ...ids], forward);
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
