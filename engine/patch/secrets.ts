import type { Catalogue } from '../block/declaration.ts';
import type { Patch } from './document.ts';

/** The patch as others may see it. */
export function withoutSecrets(patch: Patch, catalogue: Catalogue): Patch {
  const blocks = patch.blocks.map((block) => {
    const isSecret = (id: string): boolean =>
      catalogue.get(block.type)?.params.some((spec) => spec.id === id && spec.kind === 'text' && spec.secret) ?? false;
    const kept = Object.entries(block.params ?? {}).filter(([id]) => !isSecret(id));
    return block.params ? { ...block, params: Object.fromEntries(kept) } : block;
  });
  return { ...patch, blocks };
}
