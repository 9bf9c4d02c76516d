import type { BlockDefinition } from '../../engine/index.ts';
import { takeReader } from '../take/play/take-reader.ts';
import { simulatedDevice } from '../take/simulation/device.ts';
import { takeBlock } from '../take/take-block.ts';
import { csvReader } from './csv-reader.ts';
import { csvWriter } from './csv-writer.ts';

export const recordBlocks: BlockDefinition[] = [takeBlock, takeReader, csvReader, csvWriter, simulatedDevice];
