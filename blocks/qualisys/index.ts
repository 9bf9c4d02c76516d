import type { BlockDefinition } from '../../engine/index.ts';
import { sixDTsvReader } from './6d-tsv-reader.ts';
import { sixDTsvWriter } from './6d-tsv-writer.ts';
import { analogTsvReader } from './analog-tsv-reader.ts';
import { analogTsvWriter } from './analog-tsv-writer.ts';
import { c3dReader } from './c3d-reader.ts';
import { c3dWriter } from './c3d-writer.ts';
import { tsvReader } from './tsv-reader.ts';
import { tsvWriter } from './tsv-writer.ts';

export const qualisysBlocks: BlockDefinition[] = [
  tsvReader,
  sixDTsvReader,
  analogTsvReader,
  c3dReader,
  tsvWriter,
  sixDTsvWriter,
  analogTsvWriter,
  c3dWriter,
];
