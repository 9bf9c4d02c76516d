import type { OnConnect, OnConnectEnd, OnConnectStart, OnNodeDrag, OnReconnect } from '@xyflow/react';
import { create } from 'zustand';
import { UserError } from '../../engine/errors.ts';
import { splitEndpoint } from '../../engine/patch/document.ts';
import { moveBlocks, type Point } from '../document/edits/blocks.ts';
import { connect, insertOnWire, removeWires } from '../document/edits/wires.ts';
import { commit, currentPatch } from '../document/store.ts';
import { currentCatalogue } from '../engine/stores.ts';
import { attempt } from '../shell/notices.ts';
import { cordUnder, dropWire, type LooseEnd, looseEnd, wireUp } from './actions.ts';
import type { CardNode, CordEdge } from './elements.ts';
import { movedTo } from './projection.ts';
import { toCanvas } from './viewport.ts';

/** The end of the wire being drawn, by which ports that do not fit are dimmed. */
export const useWiring = create<{ end?: LooseEnd; moving: boolean }>(() => ({ moving: false }));

const onConnectStart: OnConnectStart = (_event, { handleId, handleType }) =>
  useWiring.setState({ end: looseEnd(handleId ?? '', handleType === 'source' ? 'out' : 'in') });

const onConnect: OnConnect = ({ sourceHandle, targetHandle }) =>
  attempt(() => wireUp({ from: sourceHandle ?? '', to: targetHandle ?? '' }));

const onConnectEnd: OnConnectEnd = (event, { isValid, toHandle }) => {
  const { end, moving } = useWiring.getState();
  useWiring.setState({ end: undefined });
  if (isValid || !end || moving || toHandle?.id === end.endpoint) return;
  const { clientX: x, clientY: y } = 'changedTouches' in event ? event.changedTouches[0] : event;
  attempt(() => {
    if (toHandle) throw new UserError('A wire runs from an output, on the right of a block, to an input, on the left.');
    return document.elementFromPoint(x, y)?.closest('.canvas') ? dropWire(end, toCanvas({ x, y })) : undefined;
  });
};

const onReconnect: OnReconnect<CordEdge> = ({ id }, { sourceHandle, targetHandle }) =>
  attempt(() =>
    commit((patch) =>
      connect(removeWires(patch, new Set([id])), currentCatalogue(), {
        from: sourceHandle ?? '',
        to: targetHandle ?? '',
      }),
    ),
  );

/** A block with no wires that is let go over a wire is put into it. */
const onNodeDragStop: OnNodeDrag<CardNode> = (_event, _node, nodes) => {
  const moved = moveBlocks(
    currentPatch(),
    movedTo(nodes.map(({ id, position }): [string, Point] => [id, [position.x, position.y]])),
  );
  const block = nodes.length === 1 ? nodes[0].data.card.block : undefined;
  const isLoose =
    block && !moved.wires.some(({ from, to }) => [from, to].some((end) => splitEndpoint(end).block === block.id));
  const element = isLoose ? document.querySelector(`.react-flow__node[data-id="${CSS.escape(block.id)}"]`) : undefined;
  const cord = element && cordUnder(element.getBoundingClientRect());
  commit(
    () => (block && cord ? insertOnWire(moved, currentCatalogue(), block, cord.wire, cord.type) : undefined) ?? moved,
  );
};

export const gestures = {
  onConnectStart,
  onConnect,
  onConnectEnd,
  onReconnect,
  onReconnectStart: (): void => useWiring.setState({ moving: true }),
  onReconnectEnd: (): void => queueMicrotask(() => useWiring.setState({ moving: false })),
  onNodeDragStop,
};
