export type Successors = ReadonlyMap<string, readonly string[]>;

export function successorsOf(edges: Iterable<readonly [string, string]>): Successors {
  const successors = new Map<string, string[]>();
  for (const [from, to] of edges) {
    const known = successors.get(from);
    if (known) known.push(to);
    else successors.set(from, [to]);
  }
  return successors;
}

/** Every node that one or more edges lead to from `start`. */
export function reachableFrom(start: string, successors: Successors): Set<string> {
  const reached = new Set(successors.get(start));
  for (const node of reached) for (const next of successors.get(node) ?? []) reached.add(next);
  return reached;
}

/** Nodes in an order that every edge follows. Those on or after a loop are left out. */
export function topologicalOrder(nodes: readonly string[], successors: Successors): string[] {
  const waiting = new Map(nodes.map((node) => [node, 0]));
  for (const targets of successors.values()) {
    for (const target of targets) waiting.set(target, (waiting.get(target) ?? 0) + 1);
  }
  const order = nodes.filter((node) => waiting.get(node) === 0);
  for (const node of order) {
    for (const target of successors.get(node) ?? []) {
      const left = (waiting.get(target) ?? 0) - 1;
      waiting.set(target, left);
      if (left === 0) order.push(target);
    }
  }
  return order;
}
