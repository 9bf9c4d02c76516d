import { z } from 'zod';
import { LIMITS } from '../limits.ts';
import { PATCH_VERSION, type Patch, SUBPATCH_TYPE } from './document.ts';

const text = (what: string): z.ZodString => z.string(`must be ${what}, in quotes`);
const endpoint = text('"block.port"').regex(/^.+\.[^.]+$/s, 'must read "block.port"');
const POSITION_WANTED = 'must be two numbers, as in [320, 0]';

export const blockShape = z.looseObject(
  {
    id: text('a name for the block').min(1, 'must not be empty'),
    type: text('a block type such as "core.add"'),
    title: text('text').optional(),
    params: z.record(z.string(), z.unknown(), 'must be a set of values in { }').optional(),
    bypassed: z.boolean('must be true or false').optional(),
    parent: text('the id of a subpatch').optional(),
    exposed: z.array(text('a port'), 'must be a list in [ ]').optional(),
    position: z.tuple([z.number(POSITION_WANTED), z.number(POSITION_WANTED)], POSITION_WANTED).optional(),
  },
  'must be a block in { }',
);

export const patchShape = z.looseObject(
  {
    version: z.literal(PATCH_VERSION, `must be ${PATCH_VERSION}, with no quotes`),
    name: text('text').optional(),
    blocks: z
      .array(blockShape, 'must be a list of blocks in [ ]')
      .max(LIMITS.patchBlocks, `holds more than the limit of ${LIMITS.patchBlocks} blocks`),
    wires: z
      .array(z.looseObject({ from: endpoint, to: endpoint }, 'must be a wire in { }'), 'must be a list of wires in [ ]')
      .max(LIMITS.patchWires, `holds more than the limit of ${LIMITS.patchWires} wires`)
      .default([]),
    layout: z.record(z.string(), z.unknown(), 'must be a set of values in { }').optional(),
  },
  'must be one object in { }, with "version", "blocks" and "wires"',
);

export type JsonPath = readonly (string | number)[];

export interface ShapeFault {
  readonly path: JsonPath;
  readonly message: string;
}

function identityFault({ blocks }: Patch): ShapeFault | undefined {
  const byId = new Map<string, Patch['blocks'][number]>();
  for (const [index, block] of blocks.entries()) {
    if (byId.has(block.id)) {
      return { path: ['blocks', index, 'id'], message: `two blocks have the id "${block.id}". Rename one` };
    }
    byId.set(block.id, block);
  }
  for (const [index, block] of blocks.entries()) {
    const path = ['blocks', index, 'parent'];
    if (block.parent !== undefined && byId.get(block.parent)?.type !== SUBPATCH_TYPE) {
      return { path, message: `the parent of "${block.id}" is "${block.parent}", which is no subpatch here` };
    }
    let depth = 0;
    for (let { parent } = block; parent !== undefined; parent = byId.get(parent)?.parent) {
      if (++depth > LIMITS.nesting) {
        return { path, message: `"${block.id}" lies inside itself, or more than ${LIMITS.nesting} subpatches deep` };
      }
    }
  }
  return undefined;
}

/** Accepts JSON that has the form of a patch. Whether its blocks and wires make sense is for `analysePatch`. */
export function readShape(json: unknown): { patch: Patch } | { fault: ShapeFault } {
  const result = patchShape.safeParse(json);
  if (result.success) {
    const fault = identityFault(result.data);
    return fault ? { fault } : { patch: result.data };
  }
  const [issue] = result.error.issues;
  const path = issue.path.filter((step) => typeof step !== 'symbol');
  const place = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`)).join('');
  return { fault: { path, message: `${place ? `"${place.slice(1)}"` : 'a patch'} ${issue.message}` } };
}
