import type { BlockDefinition } from '../../engine/index.ts';
import { publish } from './publish.ts';
import { subscribe } from './subscribe.ts';

export const netBlocks: BlockDefinition[] = [publish, subscribe];
