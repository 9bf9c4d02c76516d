import type { BlockDefinition } from '../../engine/index.ts';
import { leaders } from './leaders.ts';
import { level } from './level.ts';
import { matrix } from './matrix.ts';
import { number } from './number.ts';
import { plot } from './plot.ts';
import { scene } from './scene.ts';
import { timecode } from './timecode.ts';
import { video } from './video.ts';
import { waveform } from './waveform.ts';
import { xy } from './xy.ts';

/** Viewers run no code in the engine: the page watches the outputs that are wired to them. */
export const viewBlocks: BlockDefinition[] = [
  scene,
  plot,
  number,
  timecode,
  level,
  waveform,
  video,
  xy,
  matrix,
  leaders,
];
