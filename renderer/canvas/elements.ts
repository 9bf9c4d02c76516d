import type { Edge, Node, OnEdgesChange, OnNodesChange } from '@xyflow/react';
import { useLayoutEffect, useState } from 'react';
import { moveBlocks, type Point } from '../document/edits/blocks.ts';
import { commit } from '../document/store.ts';
import { select, useView } from '../shell/view-store.ts';
import { boxOf } from './arrange.ts';
import type { Card, Cord } from './cards.ts';
import { movedTo, useProjection } from './projection.ts';

export type CardNode = Node<{ card: Card; signature: string }>;
export type CordEdge = Edge<{ cord: Cord }>;

// React Flow redraws only the elements whose objects are new, so those that have not changed are kept as they are.

function nodesFor(cards: readonly Card[], selection: ReadonlySet<string>, before: readonly CardNode[]): CardNode[] {
  const known = new Map(before.map((node) => [node.id, node]));
  return cards.map((card) => {
    const old = known.get(card.id);
    const signature = old?.data.card === card ? old.data.signature : JSON.stringify(card);
    const selected = selection.has(card.id);
    if (old?.data.signature === signature) return old.selected === selected ? old : { ...old, selected };
    const { x, y, width, height } = boxOf(card);
    const isBlock = card.kind !== 'outside';
    return {
      ...old,
      id: card.id,
      type: card.kind === 'note' ? 'note' : 'card',
      position: { x, y },
      initialWidth: width,
      initialHeight: height,
      data: { card, signature },
      ariaLabel: card.title,
      selected,
      selectable: isBlock,
      draggable: isBlock,
    };
  });
}

function edgesFor(cords: readonly Cord[], selection: ReadonlySet<string>, before: readonly CordEdge[]): CordEdge[] {
  const known = new Map(before.map((edge) => [edge.id, edge]));
  return cords.map((cord) => {
    const old = known.get(cord.key);
    const selected = selection.has(cord.key);
    if (old?.selected === selected && JSON.stringify(old.data?.cord) === JSON.stringify(cord)) return old;
    const { key: id, wire, fromCard: source, toCard: target } = cord;
    const ariaLabel = `Wire from ${wire.from} to ${wire.to}`;
    return {
      id,
      type: 'cord',
      source,
      target,
      sourceHandle: wire.from,
      targetHandle: wire.to,
      data: { cord },
      selected,
      ariaLabel,
    };
  });
}

function withSelection(
  selection: ReadonlySet<string>,
  changes: readonly { id: string; selected: boolean }[],
): Set<string> {
  const next = new Set(selection);
  for (const { id, selected } of changes) next[selected ? 'add' : 'delete'](id);
  return next;
}

const onEdgesChange: OnEdgesChange<CordEdge> = (changeset) => {
  const selections = [...changeset].filter((change) => change.type === 'select');
  const view = useView.getState();
  if (selections.length > 0) select(view.selectedBlocks, withSelection(view.selectedWires, selections));
};

interface CanvasElements {
  readonly nodes: CardNode[];
  readonly edges: CordEdge[];
  readonly onNodesChange: OnNodesChange<CardNode>;
  readonly onEdgesChange: OnEdgesChange<CordEdge>;
}

export function useCanvasElements(): CanvasElements {
  const { cards, cords } = useProjection();
  const selectedBlocks = useView((view) => view.selectedBlocks);
  const selectedWires = useView((view) => view.selectedWires);
  const [nodes, setNodes] = useState(() => nodesFor(cards, selectedBlocks, []));
  const [edges, setEdges] = useState(() => edgesFor(cords, selectedWires, []));
  useLayoutEffect(() => setNodes((before) => nodesFor(cards, selectedBlocks, before)), [cards, selectedBlocks]);
  useLayoutEffect(() => setEdges((before) => edgesFor(cords, selectedWires, before)), [cords, selectedWires]);

  const [onNodesChange] = useState((): OnNodesChange<CardNode> => {
    const dragged = new Set<string>();
    return (changeset) => {
      setNodes((before) => changeset.applyTo(before));
      const changes = [...changeset];
      const selections = changes.filter((change) => change.type === 'select');
      const view = useView.getState();
      if (selections.length > 0) select(withSelection(view.selectedBlocks, selections), view.selectedWires);
      // A drag is committed where it ends; what is left here is a nudge with the arrow keys.
      const nudges = changes.flatMap((change): [string, Point][] => {
        if (change.type !== 'position' || !change.position) return [];
        if (change.dragging) dragged.add(change.id);
        return change.dragging || dragged.delete(change.id)
          ? []
          : [[change.id, [change.position.x, change.position.y]]];
      });
      if (nudges.length > 0) commit((patch) => moveBlocks(patch, movedTo(nudges)), 'nudge');
    };
  });
  return { nodes, edges, onNodesChange, onEdgesChange };
}
