import type { BlockInfo, Catalogue } from '../../../engine/block/declaration.ts';
import { isActive } from '../../../engine/block/params.ts';
import { UserError } from '../../../engine/errors.ts';
import { refuseWire } from '../../../engine/patch/analyse.ts';
import { type Accepts, fits } from '../../../engine/patch/compatibility.ts';
import {
  type Patch,
  type PatchBlock,
  RECEIVE_TYPE,
  SEND_TYPE,
  splitEndpoint,
  type Wire,
  wireKey,
} from '../../../engine/patch/document.ts';
import { wireTargets } from '../../../engine/patch/links.ts';
import type { PortType } from '../../../engine/values/types.ts';

type Settings = Pick<PatchBlock, 'params'>;
type Input = BlockInfo['inputs'][number];
type Output = BlockInfo['outputs'][number];

/** The ports that a user can wire. Those that join a Send to its Receives are not among them. */
export function visibleInputs(info: BlockInfo, { params }: Settings): Input[] {
  return info.type === RECEIVE_TYPE ? [] : info.inputs.filter((input) => isActive(input, info, params));
}

export function visibleOutputs(info: BlockInfo, { params }: Settings): Output[] {
  return info.type === SEND_TYPE ? [] : info.outputs.filter((output) => isActive(output, info, params));
}

export function drivableParams(info: BlockInfo, { params }: Settings): Input[] {
  const active = new Set(info.params.filter((spec) => isActive(spec, info, params)).map(({ id }) => id));
  return wireTargets(info).filter(({ id }) => active.has(id));
}

/** How well a type suits an input: 2 as what it is, 1 only as anything at all, 0 not. */
export function suitability(type: PortType, input: Accepts): number {
  if (!fits(type, input)) return 0;
  return type === input.type || (input.type !== 'any' && input.type !== 'trigger' && type !== 'any') ? 2 : 1;
}

export function bestInput(info: BlockInfo, block: Settings, type: PortType): Input | undefined {
  return visibleInputs(info, block)
    .filter((input) => fits(type, input))
    .sort((a, b) => suitability(type, b) - suitability(type, a))[0];
}

export function bestOutput(info: BlockInfo, block: Settings, input: Accepts): Output | undefined {
  return visibleOutputs(info, block)
    .filter(({ type }) => fits(type, input))
    .sort((a, b) => suitability(b.type, input) - suitability(a.type, input))[0];
}

function targetSpec(patch: Patch, catalogue: Catalogue, endpoint: string): Input | undefined {
  const { block, port } = splitEndpoint(endpoint);
  const info = catalogue.get(patch.blocks.find(({ id }) => id === block)?.type ?? '');
  return info && wireTargets(info).find(({ id }) => id === port);
}

export function removeWires(patch: Patch, keys: ReadonlySet<string>): Patch {
  return keys.size === 0 ? patch : { ...patch, wires: patch.wires.filter((wire) => !keys.has(wireKey(wire))) };
}

/** Adds a wire, in place of the one that its input had. Throws a `UserError` that says why if it may not be made. */
export function connect(patch: Patch, catalogue: Catalogue, wire: Wire): Patch {
  const target = targetSpec(patch, catalogue, wire.to);
  const wires = patch.wires.filter(
    ({ from, to }) => !target || target.multiple || to !== wire.to || from === wire.from,
  );
  const refusal = refuseWire({ ...patch, wires }, catalogue, wire);
  if (refusal) throw new UserError(refusal);
  return { ...patch, wires: [...wires, wire] };
}

/** The patch with a block put into a wire that carries `type`, or undefined if it does not fit there. */
export function insertOnWire(
  patch: Patch,
  catalogue: Catalogue,
  block: PatchBlock,
  wire: Wire,
  type: PortType,
): Patch | undefined {
  const info = catalogue.get(block.type);
  const target = targetSpec(patch, catalogue, wire.to);
  const input = info && bestInput(info, block, type);
  const output = info && target && bestOutput(info, block, target);
  if (!input || !output) return undefined;
  try {
    const fed = connect(removeWires(patch, new Set([wireKey(wire)])), catalogue, {
      from: wire.from,
      to: `${block.id}.${input.id}`,
    });
    const { wires } = connect(fed, catalogue, { ...wire, from: `${block.id}.${output.id}` });
    // The onward wire keeps the old one's place, which is the order of channels in an input that takes many.
    const place = patch.wires.findIndex((other) => wireKey(other) === wireKey(wire));
    return { ...fed, wires: wires.slice(0, -1).toSpliced(place, 0, wires[wires.length - 1]) };
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}
