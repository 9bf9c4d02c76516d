import type { BlockDefinition } from '../../engine/index.ts';
import { csvReader } from './csv-reader.ts';
import { csvWriter } from './csv-writer.ts';

export const recordBlocks: BlockDefinition[] = [csvReader, csvWriter];
