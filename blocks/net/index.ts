import type { BlockDefinition } from '../../engine/index.ts';
import { publish } from './publish.ts';
import { stations } from './stations.ts';
import { subscribe } from './subscribe.ts';

export const netBlocks: BlockDefinition[] = [publish, subscribe, stations];
