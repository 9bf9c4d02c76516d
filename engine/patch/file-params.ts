import type { Catalogue, FileParam, WithId } from '../block/declaration.ts';
import type { Patch, PatchBlock } from './document.ts';

export function fileParams(block: PatchBlock, catalogue: Catalogue): WithId<FileParam>[] {
  return catalogue.get(block.type)?.params.filter((spec) => spec.kind === 'file') ?? [];
}

export function mapFileParams(
  patch: Patch,
  catalogue: Catalogue,
  map: (stored: string, spec: FileParam) => string,
): Patch {
  const blocks = patch.blocks.map((block) => {
    let { params } = block;
    for (const spec of fileParams(block, catalogue)) {
      const stored = params?.[spec.id];
      if (typeof stored === 'string' && stored !== '') params = { ...params, [spec.id]: map(stored, spec) };
    }
    return params === block.params ? block : { ...block, params };
  });
  return { ...patch, blocks };
}
