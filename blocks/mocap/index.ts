import type { BlockDefinition } from '../../engine/index.ts';
import { syntheticQuartet } from './synthetic-quartet.ts';

export const mocapBlocks: BlockDefinition[] = [syntheticQuartet];
