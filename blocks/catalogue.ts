import { type BlockDefinition, type Catalogue, catalogueOf } from '../engine/index.ts';
import { builtInBlocks } from './index.ts';

/** The blocks that patches can use on this machine. */
export async function loadCatalogue(): Promise<Catalogue<BlockDefinition>> {
  return catalogueOf(builtInBlocks);
}
