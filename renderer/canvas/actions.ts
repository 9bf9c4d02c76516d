import { type BlockInfo, firstSentence } from '../../engine/block/declaration.ts';
import { UserError } from '../../engine/errors.ts';
import { explainMisfit } from '../../engine/patch/compatibility.ts';
import { type PatchBlock, splitEndpoint, type Wire } from '../../engine/patch/document.ts';
import { PORT_TYPE_NAMES } from '../../engine/values/types.ts';
import { type PickItem, pick } from '../dialogs/ask.ts';
import { addBlock, newBlock, type Point, titleOf } from '../document/edits/blocks.ts';
import {
  bestInput,
  bestOutput,
  connect,
  drivableParams,
  insertOnWire,
  suitability,
  visibleInputs,
  visibleOutputs,
} from '../document/edits/wires.ts';
import { commit, currentPatch, useDocument } from '../document/store.ts';
import { currentCatalogue } from '../engine/stores.ts';
import { familyOf } from '../library/families.ts';
import { select } from '../shell/view-store.ts';
import { boxOf, CARD_WIDTH, FIRST_PORT_OFFSET } from './arrange.ts';
import { type CardPort, type Cord, describePort, type Side } from './cards.ts';
import { currentProjection, currentScope } from './projection.ts';
import { insertionPoint, keepInView } from './viewport.ts';

/** One end of a wire that is being drawn. */
export interface LooseEnd extends CardPort {
  readonly side: Side;
}

export function looseEnd(endpoint: string, side: Side): LooseEnd | undefined {
  const { blocks, analysis } = useDocument.getState();
  const { block: id, port } = splitEndpoint(endpoint);
  const block = blocks.get(id);
  return block && { ...describePort(block, side, port, currentCatalogue(), analysis), side };
}

/** How well the port at the other end would suit; 0 if not at all. */
export function suitsEnd(end: LooseEnd, other: Pick<CardPort, 'type' | 'also'>): number {
  return end.side === 'out' ? suitability(end.type, other) : suitability(other.type, end);
}

export function wireUp(wire: Wire): void {
  commit((patch) => connect(patch, currentCatalogue(), wire));
}

function wireBetween(end: LooseEnd, other: string): Wire {
  return end.side === 'out' ? { from: end.endpoint, to: other } : { from: other, to: end.endpoint };
}

const wantOf = (end: LooseEnd): string => `${end.side === 'out' ? 'takes' : 'gives'} ${PORT_TYPE_NAMES[end.type]}`;

/** The drawn wire that passes through the middle of a box on the screen, if there is one. */
export function cordUnder({ x, y, width, height }: DOMRect): Cord | undefined {
  for (const part of [0.5, 0.35, 0.65, 0.2, 0.8, 0.05, 0.95]) {
    const hit = document
      .elementsFromPoint(x + width / 2, y + height * part)
      .find((element) => element.matches('.wire-reach'));
    const key = hit?.closest('[data-id]')?.getAttribute('data-id');
    if (key) return currentProjection().cords.find((cord) => cord.key === key);
  }
  return undefined;
}

/** Adds a block, in the wire `cord` if it fits there. */
export function placeBlock(info: BlockInfo, at: Point, cord?: Cord): PatchBlock {
  const block = newBlock(currentPatch(), info, at, currentScope());
  const added = addBlock(currentPatch(), block);
  commit(() => (cord && insertOnWire(added, currentCatalogue(), block, cord.wire, cord.type)) ?? added);
  return block;
}

/** Adds a block where there is room for it, and sees that it shows. */
export function placeInView(info: BlockInfo): PatchBlock {
  const block = placeBlock(info, insertionPoint());
  keepInView(block.id);
  return block;
}

/** Searches for a block to add. At the end of a wire, only those that fit are offered, and the wire is made. */
export async function searchAndAdd([x, y]: Point, end?: LooseEnd): Promise<void> {
  const items = [...currentCatalogue().values()]
    .map((info) => {
      const port = end && (end.side === 'out' ? bestInput(info, {}, end.type) : bestOutput(info, {}, end));
      return { info, port, suits: end ? Number(port && suitsEnd(end, port)) : 1 };
    })
    .filter(({ suits }) => suits > 0)
    .sort((a, b) => b.suits - a.suits)
    .map((value) => ({
      value,
      label: value.info.title,
      detail: firstSentence(value.info.help),
      tag: familyOf(value.info.type).title,
      keywords: [value.info.type, ...(value.info.keywords ?? [])],
    }));
  const chosen = await pick(end ? `Add a block that ${wantOf(end)}` : 'Add a block', items);
  if (!chosen) return;
  const at: Point = end ? [end.side === 'in' ? x - CARD_WIDTH : x, y - FIRST_PORT_OFFSET] : [x, y];
  const block = newBlock(currentPatch(), chosen.info, at, currentScope());
  const added = addBlock(currentPatch(), block);
  commit(() =>
    end && chosen.port ? connect(added, currentCatalogue(), wireBetween(end, `${block.id}.${chosen.port.id}`)) : added,
  );
  select([block.id]);
}

function farEnds(end: LooseEnd, blocks: readonly PatchBlock[]): (PickItem<CardPort> & { suits: number })[] {
  const catalogue = currentCatalogue();
  return blocks.flatMap((block) => {
    const info = catalogue.get(block.type);
    if (!info) return [];
    const specs =
      end.side === 'out'
        ? [...visibleInputs(info, block), ...drivableParams(info, block)]
        : visibleOutputs(info, block);
    return specs.map(({ id }) => {
      const port = describePort(
        block,
        end.side === 'out' ? 'in' : 'out',
        id,
        catalogue,
        useDocument.getState().analysis,
      );
      const tag = port.isParam ? 'parameter' : PORT_TYPE_NAMES[port.type];
      return {
        value: port,
        suits: suitsEnd(end, port),
        label: `${titleOf(block, catalogue)}: ${port.title}`,
        detail: port.endpoint,
        tag,
      };
    });
  });
}

/** Finishes a wire on one of these blocks, asking which port if several fit. This also wires with no mouse. */
export async function wireToOneOf(end: LooseEnd, blocks: readonly PatchBlock[], alwaysAsk: boolean): Promise<void> {
  const all = farEnds(end, blocks);
  const fitting = all.filter(({ suits }) => suits > 0).sort((a, b) => b.suits - a.suits);
  if (fitting.length === 0) {
    const [from, to] = end.side === 'out' ? [end, all[0]?.value] : [all[0]?.value, end];
    throw new UserError(
      from && to && !alwaysAsk
        ? explainMisfit(from.endpoint, from.type, to.endpoint, to.type)
        : `No block there ${wantOf(end)}.`,
    );
  }
  const isPlain = !alwaysAsk && fitting[0].suits > (fitting[1]?.suits ?? 0) && !fitting[0].value.isParam;
  const chosen = isPlain
    ? fitting[0].value
    : await pick(end.side === 'out' ? `Wire ${end.title} to` : `Feed ${end.title} from`, fitting);
  if (chosen) wireUp(wireBetween(end, chosen.endpoint));
}

/** A wire let go over a block, or over empty canvas. */
export async function dropWire(end: LooseEnd, at: Point): Promise<void> {
  const card = currentProjection().cards.findLast((one) => {
    const { x, y, width, height } = boxOf(one);
    return one.kind !== 'note' && at[0] >= x - 10 && at[0] <= x + width + 10 && at[1] >= y && at[1] <= y + height;
  });
  if (!card) await searchAndAdd(at, end);
  else if (card.id !== splitEndpoint(end.endpoint).block) {
    await wireToOneOf(
      end,
      currentPatch().blocks.filter(({ id }) => card.members.includes(id)),
      false,
    );
  }
}
