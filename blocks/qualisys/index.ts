import type { BlockDefinition } from '../../engine/index.ts';
import { sixDTsvReader } from './6d-tsv-reader.ts';
import { analogTsvReader } from './analog-tsv-reader.ts';
import { c3dReader } from './c3d-reader.ts';
import { tsvReader } from './tsv-reader.ts';

export const qualisysBlocks: BlockDefinition[] = [tsvReader, sixDTsvReader, analogTsvReader, c3dReader];
