import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { BlockInfo, Catalogue } from '../../engine/block/declaration.ts';
import { isActive, parseParam } from '../../engine/block/params.ts';
import { messageOf } from '../../engine/errors.ts';
import { type Patch, type PatchBlock, splitEndpoint } from '../../engine/patch/document.ts';

/** Ends the command as wrong usage. */
export type RefuseUsage = (message: string) => never;

function findBlock(
  patch: Patch,
  catalogue: Catalogue,
  id: string,
  refuse: RefuseUsage,
): { block: PatchBlock; info: BlockInfo } {
  const block = patch.blocks.find((candidate) => candidate.id === id);
  if (!block)
    return refuse(
      `the patch has no block "${id}". It has: ${patch.blocks
        .slice(0, 20)
        .map((other) => other.id)
        .join(', ')}.`,
    );
  const info = catalogue.get(block.type);
  return info ? { block, info } : refuse(`"${id}" has the unknown type "${block.type}".`);
}

/** The patch with one `--set ID.PARAM=VALUE` applied. */
export function applySetting(
  patch: Patch,
  catalogue: Catalogue,
  folder: string,
  setting: string,
  refuseUsage: RefuseUsage,
): Patch {
  const refuse: RefuseUsage = (message) => refuseUsage(`--set ${setting}: ${message}`);
  const [, endpoint, text] = /^([^=]+\.[^=]+)=(.*)$/s.exec(setting) ?? refuse('write it as ID.PARAM=VALUE.');
  const { block: id, port } = splitEndpoint(endpoint);
  const { block, info } = findBlock(patch, catalogue, id, refuse);
  const spec = info.params.find((candidate) => candidate.id === port);
  if (!spec)
    return refuse(`"${id}" has no parameter "${port}". It has: ${info.params.map((other) => other.id).join(', ')}.`);
  let value: unknown;
  try {
    value = parseParam(spec, text);
  } catch (error) {
    refuse(messageOf(error));
  }
  if (spec.kind === 'file' && text !== '') {
    // A path typed in a shell means the current folder; a file to read is also looked for beside the patch.
    const onlyBesidePatch = spec.access === 'read' && !existsSync(text) && existsSync(resolve(folder, text));
    value = onlyBesidePatch ? text : resolve(text);
  }
  const changed = { ...block, params: { ...block.params, [port]: value } };
  return { ...patch, blocks: patch.blocks.map((other) => (other === block ? changed : other)) };
}

export function checkPrinted(patch: Patch, catalogue: Catalogue, endpoint: string, refuseUsage: RefuseUsage): void {
  const refuse: RefuseUsage = (message) => refuseUsage(`--print ${endpoint}: ${message}`);
  const { block: id, port } = splitEndpoint(endpoint);
  const { block, info } = findBlock(patch, catalogue, id, refuse);
  const outputs = info.outputs.filter((output) => isActive(output, info, block.params)).map((output) => output.id);
  if (!outputs.includes(port)) refuse(`"${id}" has no output "${port}". It has: ${outputs.join(', ') || 'none'}.`);
}
