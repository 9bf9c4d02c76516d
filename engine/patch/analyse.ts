import type { BlockInfo, Catalogue } from '../block/declaration.ts';
import { checkParam, isActive } from '../block/params.ts';
import { messageOf } from '../errors.ts';
import type { PortType } from '../values/types.ts';
import { explainMisfit, fits } from './compatibility.ts';
import { type Patch, type PatchBlock, RECEIVE_TYPE, type Wire, wireKey } from './document.ts';
import { didYouMean, type Fault } from './fault.ts';
import { type Link, resolveLinks, wireFault } from './links.ts';
import { type Ordering, orderBlocks } from './loops.ts';

/** What a patch means: the wires that work, the order of a tick, and everything that is wrong. */
export interface Analysis extends Ordering {
  readonly faults: Fault[];
  /** The type of each output, by `block.port`. A pass-through output is `any` until something feeds it. */
  readonly outputTypes: ReadonlyMap<string, PortType>;
}

function settingFaults(block: PatchBlock, index: number, catalogue: Catalogue): Fault[] {
  const info = catalogue.get(block.type);
  if (!info) {
    const hint = didYouMean(block.type, catalogue.keys()) || ' It may need a plugin or a newer Tutti.';
    const message = `There is no block of type "${block.type}".${hint}`;
    return [{ kind: 'unknown', message, block: block.id, path: ['blocks', index, 'type'] }];
  }
  return Object.entries(block.params ?? {}).flatMap(([id, value]): Fault[] => {
    const place = { block: block.id, path: ['blocks', index, 'params', id] };
    const spec = info.params.find((candidate) => candidate.id === id);
    if (!spec) {
      const hint = didYouMean(
        id,
        info.params.map((known) => known.id),
      );
      return [
        { kind: 'unknown', message: `${info.title} has no parameter "${id}", so it is ignored.${hint}`, ...place },
      ];
    }
    try {
      checkParam(spec, value ?? spec.default);
      return [];
    } catch (error) {
      return [{ kind: 'param', message: `${messageOf(error)} (Parameter "${id}".)`, ...place }];
    }
  });
}

function unwiredFaults(block: PatchBlock, index: number, info: BlockInfo, wired: ReadonlySet<string>): Fault[] {
  if (block.bypassed || block.type === RECEIVE_TYPE) return [];
  return info.inputs
    .filter((input) => !input.optional && !input.multiple && isActive(input, info, block.params))
    .filter((input) => !wired.has(`${block.id}.${input.id}`))
    .map((input) => ({
      kind: 'unwired',
      message: `Nothing is wired to its ${input.title} input.`,
      block: block.id,
      path: ['blocks', index],
    }));
}

/** Carries types forward through pass-through blocks. Also gives the type that each of their inputs is tied to. */
function resolveTypes(infos: ReadonlyMap<string, BlockInfo>, { order, links }: Ordering) {
  const outputTypes = new Map<string, PortType>();
  const tiedTypes = new Map<string, PortType>();
  const sourceOf = new Map(links.map(({ wire }) => [wire.to, wire.from]));
  const passing: { output: string; inputs: string[] }[] = [];
  for (const id of order) {
    for (const { id: port, type, sameAs } of infos.get(id)?.outputs ?? []) {
      outputTypes.set(`${id}.${port}`, type);
      if (sameAs) passing.push({ output: `${id}.${port}`, inputs: sameAs.map((input) => `${id}.${input}`) });
    }
  }
  // A delay in a loop is ordered before what feeds it, so one pass may not be enough. Types only ever widen.
  for (let settled = false; !settled; ) {
    settled = true;
    for (const { output, inputs } of passing) {
      const known = outputTypes.get(output) ?? 'any';
      const given = inputs.map((input) => outputTypes.get(sourceOf.get(input) ?? '') ?? 'any');
      const first = known === 'any' ? (given.find((type) => type !== 'any') ?? known) : known;
      const type = first === 'int' && given.includes('double') ? 'double' : first;
      if (type === known) continue;
      settled = false;
      outputTypes.set(output, type);
      for (const input of inputs) tiedTypes.set(input, type);
    }
  }
  return { outputTypes, tiedTypes };
}

export function analysePatch(patch: Patch, catalogue: Catalogue): Analysis {
  const faults = patch.blocks.flatMap((block, index) => settingFaults(block, index, catalogue));
  const infos = new Map<string, BlockInfo>();
  for (const { id, type } of patch.blocks) {
    const info = catalogue.get(type);
    if (info) infos.set(id, info);
  }
  const delays = patch.blocks.filter((block) => infos.get(block.id)?.breaksLoops && !block.bypassed);
  const idsOf = (blocks: readonly PatchBlock[]): string[] => blocks.map((block) => block.id);
  const ordering = orderBlocks(idsOf(patch.blocks), idsOf(delays), resolveLinks(patch, catalogue, faults), faults);
  const { outputTypes, tiedTypes } = resolveTypes(infos, ordering);

  const links = ordering.links.filter((link: Link) => {
    const { from, to } = link.wire;
    const given = outputTypes.get(from) ?? 'any';
    const tied = tiedTypes.get(to);
    const fitting = tied
      ? given === tied || given === 'any' || (given === 'int' && tied === 'double')
      : fits(given, link.input);
    if (!fitting) faults.push(wireFault(link, explainMisfit(from, given, to, tied ?? link.input.type)));
    return fitting;
  });

  const wired = new Set(patch.wires.map((wire) => wire.to));
  for (const [index, block] of patch.blocks.entries()) {
    const info = infos.get(block.id);
    if (info) faults.push(...unwiredFaults(block, index, info, wired));
  }
  return { ...ordering, links, faults, outputTypes };
}

/** Why `wire` may not be added, or undefined if it may. It is refused too if it would spoil a wire further on. */
export function refuseWire(patch: Patch, catalogue: Catalogue, wire: Wire): string | undefined {
  if (patch.wires.some((other) => wireKey(other) === wireKey(wire))) return 'These two are already wired.';
  const wireFaults = (wires: readonly Wire[]): Fault[] =>
    analysePatch({ ...patch, wires }, catalogue).faults.filter((fault) => fault.kind === 'wire');
  const before = new Set(wireFaults(patch.wires).map((fault) => fault.wire));
  return wireFaults([...patch.wires, wire]).find((fault) => !before.has(fault.wire))?.message;
}
