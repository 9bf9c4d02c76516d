import type { BlockDefinition } from '../../engine/index.ts';
import { bones } from './bones.ts';
import { distance } from './distance.ts';
import { position } from './position.ts';
import { select } from './select.ts';
import { speed } from './speed.ts';
import { syntheticQuartet } from './synthetic-quartet.ts';

export const mocapBlocks: BlockDefinition[] = [select, position, distance, speed, bones, syntheticQuartet];
