import type { BlockDefinition } from '../../engine/index.ts';
import { channelMerge } from './channel-merge.ts';
import { channelSelect } from './channel-select.ts';
import { clock } from './clock.ts';
import { gain } from './gain.ts';
import { input } from './input.ts';
import { output } from './output.ts';
import { tone } from './tone.ts';
import { waveReader } from './wave-reader.ts';
import { waveWriter } from './wave-writer.ts';

export const audioBlocks: BlockDefinition[] = [
  input,
  output,
  waveReader,
  waveWriter,
  clock,
  tone,
  gain,
  channelSelect,
  channelMerge,
];
