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

/** Each node after all that a depth-first search reaches from it. It keeps its own stack, as a chain may be long. */
export function finishingOrder(nodes: readonly string[], successors: Successors, seen = new Set<string>()): string[] {
  const order: string[] = [];
  const stack = [{ node: '', onward: nodes.values() }];
  while (stack.length > 0) {
    const { node, onward } = stack[stack.length - 1];
    const next = onward.next();
    if (next.done) {
      stack.pop();
      if (stack.length > 0) order.push(node);
    } else if (!seen.has(next.value)) {
      seen.add(next.value);
      stack.push({ node: next.value, onward: (successors.get(next.value) ?? []).values() });
    }
  }
  return order;
}

/** The nodes that can be reached from themselves, by Kosaraju's method. */
export function nodesInLoops(nodes: readonly string[], successors: Successors): Set<string> {
  const predecessors = successorsOf(
    [...successors].flatMap(([from, targets]) => targets.map((to) => [to, from] as const)),
  );
  const seen = new Set<string>();
  return new Set(
    finishingOrder(nodes, successors)
      .reverse()
      .flatMap((node) => {
        const component = finishingOrder([node], predecessors, seen);
        return component.length > 1 || successors.get(node)?.includes(node) ? component : [];
      }),
  );
}
