import type { Flicks } from '../values/time.ts';
import type { Node } from './node.ts';

export interface Due {
  readonly node: Node;
  /** Its place in the patch, which settles a tie. */
  readonly rank: number;
  time: Flicks;
}

const isBefore = (a: Due, b: Due): boolean => a.time < b.time || (a.time === b.time && a.rank < b.rank);

function update(due: Due): Due {
  try {
    due.time = due.node.schedule?.due() ?? Infinity;
  } catch (error) {
    due.time = Infinity;
    due.node.fail(error);
  }
  return due;
}

/** Finds the source that is due first. Steady ones wait in a heap, so a patch may have hundreds; the rest are asked. */
export class DueQueue {
  private readonly heap: Due[];
  private readonly asked: Due[];

  constructor(nodes: readonly Node[]) {
    const all = nodes.map((node, rank) => ({ node, rank, time: Infinity }));
    this.asked = all.filter(({ node }) => !node.schedule?.steady);
    // A sorted list is a heap.
    this.heap = all
      .filter(({ node }) => node.schedule?.steady)
      .map(update)
      .sort((a, b) => (isBefore(a, b) ? -1 : 1));
  }

  first(): Due | undefined {
    let first = this.heap.length > 0 ? this.settleTop() : undefined;
    for (const due of this.asked) if (update(due).time < Infinity && (!first || isBefore(due, first))) first = due;
    return first;
  }

  /** Only the top of the heap can have fired since the last call. */
  private settleTop(): Due {
    const { heap } = this;
    const top = update(heap[0]);
    let place = 0;
    for (let child = 1; child < heap.length; child = 2 * place + 1) {
      if (child + 1 < heap.length && isBefore(heap[child + 1], heap[child])) child++;
      if (!isBefore(heap[child], top)) break;
      heap[place] = heap[child];
      place = child;
    }
    heap[place] = top;
    return heap[0];
  }
}
