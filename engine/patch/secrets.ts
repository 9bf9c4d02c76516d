import type { Catalogue } from '../block/declaration.ts';
import { whyForbidden } from '../block/params.ts';
import type { Patch } from './document.ts';

/** The patch as others may see it. */
export function withoutSecrets(patch: Patch, catalogue: Catalogue): Patch {
  const blocks = patch.blocks.map((block) => {
    const isSecret = (id: string, value: unknown): boolean => {
      const spec = catalogue.get(block.type)?.params.find((param) => param.id === id);
      return spec?.kind === 'text' && Boolean(spec.secret || whyForbidden(spec, value));
    };
    const kept = Object.entries(block.params ?? {}).filter(([id, value]) => !isSecret(id, value));
    return block.params ? { ...block, params: Object.fromEntries(kept) } : block;
  });
  return { ...patch, blocks };
}
