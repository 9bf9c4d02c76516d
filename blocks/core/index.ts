import type { BlockDefinition } from '../../engine/index.ts';
import { add } from './add.ts';
import { button } from './button.ts';
import { channelMerge } from './channel-merge.ts';
import { channelSelect } from './channel-select.ts';
import { channelValue } from './channel-value.ts';
import { compare } from './compare.ts';
import { constant } from './constant.ts';
import { counter } from './counter.ts';
import { delay } from './delay.ts';
import { divide } from './divide.ts';
import { formula } from './formula.ts';
import { gate } from './gate.ts';
import { metronome } from './metronome.ts';
import { multiply } from './multiply.ts';
import { note } from './note.ts';
import { receive } from './receive.ts';
import { round } from './round.ts';
import { secondsToTime } from './seconds-to-time.ts';
import { send } from './send.ts';
import { slider } from './slider.ts';
import { subpatch } from './subpatch.ts';
import { subtract } from './subtract.ts';
import { switchBlock } from './switch.ts';
import { text } from './text.ts';
import { timeToSeconds } from './time-to-seconds.ts';
import { toggle } from './toggle.ts';

export const coreBlocks: BlockDefinition[] = [
  constant,
  slider,
  toggle,
  button,
  text,
  counter,
  metronome,
  add,
  subtract,
  multiply,
  divide,
  formula,
  compare,
  round,
  gate,
  switchBlock,
  delay,
  channelSelect,
  channelValue,
  channelMerge,
  secondsToTime,
  timeToSeconds,
  send,
  receive,
  note,
  subpatch,
];
