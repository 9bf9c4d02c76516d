import type { BlockDefinition } from '../../engine/index.ts';

export const mocapBlocks: BlockDefinition[] = [];
