import type { BlockDefinition } from '../../engine/index.ts';
import { clock } from './clock.ts';

export const audioBlocks: BlockDefinition[] = [clock];
