import type { BlockDefinition } from '../../../engine/index.ts';
import { qtm } from './qtm.ts';
import { rtDecoder } from './rt-decoder.ts';
import { simulator } from './simulator.ts';
import { smpteDecoder } from './smpte-decoder.ts';
import { smpteEncoder } from './smpte-encoder.ts';

export const qualisysLiveBlocks: BlockDefinition[] = [qtm, rtDecoder, smpteDecoder, smpteEncoder, simulator];
