import type { BlockDefinition } from '../../engine/index.ts';
import { camera } from './camera.ts';
import { decklinkInput } from './decklink-input.ts';
import { reader } from './reader.ts';
import { testPattern } from './test-pattern.ts';
import { writer } from './writer.ts';

export const videoBlocks: BlockDefinition[] = [decklinkInput, camera, testPattern, writer, reader];
