import type { BlockDefinition } from '../../engine/index.ts';
import { simulatedDevice } from '../take/simulation/device.ts';
import { takeBlock } from '../take/take-block.ts';
import { csvReader } from './csv-reader.ts';
import { csvWriter } from './csv-writer.ts';

export const recordBlocks: BlockDefinition[] = [takeBlock, csvReader, csvWriter, simulatedDevice];
