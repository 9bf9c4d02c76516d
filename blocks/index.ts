import type { BlockDefinition } from '../engine/index.ts';
import { analysisBlocks } from './analysis/index.ts';
import { audioBlocks } from './audio/index.ts';
import { coreBlocks } from './core/index.ts';
import { mocapBlocks } from './mocap/index.ts';
import { netBlocks } from './net/index.ts';
import { oscBlocks } from './osc/index.ts';
import { qualisysBlocks } from './qualisys/index.ts';
import { qualisysLiveBlocks } from './qualisys/rt/index.ts';
import { recordBlocks } from './record/index.ts';
import { timecodeBlocks } from './timecode/index.ts';
import { videoBlocks } from './video/index.ts';
import { viewBlocks } from './view/index.ts';

/** Every block that Tutti ships. */
export const builtInBlocks: BlockDefinition[] = [
  ...coreBlocks,
  ...qualisysBlocks,
  ...qualisysLiveBlocks,
  ...mocapBlocks,
  ...oscBlocks,
  ...timecodeBlocks,
  ...audioBlocks,
  ...videoBlocks,
  ...analysisBlocks,
  ...recordBlocks,
  ...netBlocks,
  ...viewBlocks,
];
