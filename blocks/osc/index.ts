import type { BlockDefinition } from '../../engine/index.ts';
import { receive } from './receive.ts';
import { send } from './send.ts';

export const oscBlocks: BlockDefinition[] = [receive, send];
