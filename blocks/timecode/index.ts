import type { BlockDefinition } from '../../engine/index.ts';
import { chase } from './chase.ts';
import { generator } from './generator.ts';
import { ltcDecoder } from './ltc-decoder.ts';
import { ltcEncoder } from './ltc-encoder.ts';

export const timecodeBlocks: BlockDefinition[] = [generator, ltcEncoder, ltcDecoder, chase];
