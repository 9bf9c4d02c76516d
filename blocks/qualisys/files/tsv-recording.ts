import {
  type BlockInstance,
  type BlockServices,
  FLICKS_PER_SECOND,
  FRAME_RATES,
  type Input,
  LIMITS,
  type Markers,
  type ParamsOf,
  type Time,
} from '../../../engine/index.ts';
import type { WriterTarget } from '../../record/table/series-recorder.ts';
import { FrameRecorder, type FrameSink } from './frame-recorder.ts';
import { frequencyParam, noteParams, timeStampFor } from './header-params.ts';
import type { labelParams } from './label-modes.ts';
import { smpteCellAtTime } from './smpte-column.ts';
import { tsvEncoder } from './tsv-encoder.ts';
import type { PointForm } from './tsv-points.ts';
import { tsvSink } from './tsv-sink.ts';

const LONGEST_FREEWHEEL = FLICKS_PER_SECOND;

const column = <const On extends boolean>(title: string, help: string, on: On) =>
  ({ kind: 'bool', title, help, default: on }) as const;
const headerCount = (title: string, help: string, max: number) =>
  ({ kind: 'number', title, help, default: 0, min: 0, max, integer: true, advanced: true }) as const;

export const smpteInput = {
  type: 'time',
  title: 'SMPTE',
  help: 'A frame that has no timecode is still written, with an empty cell.',
  optional: true,
  cold: true,
  when: { param: 'writeSmpte', is: [true] },
} as const;

export const tsvParams = {
  writeFrame: column('Frame column', 'Numbers the rows.', true),
  firstFrame: {
    kind: 'number',
    title: 'First frame',
    help: 'The number of the first row.',
    default: 1,
    min: 1,
    max: 2 ** 31,
    integer: true,
  },
  writeTime: column('Time column', 'The time of each frame, in seconds.', true),
  writeSmpte: column('SMPTE column', 'Adds an input for the timecode.', false),
  writeHeader: column(
    'Header',
    'Without it the file is bare numbers: easy to import, but neither QTM nor the TSV reader opens it.',
    true,
  ),
  frequency: frequencyParam,
  ...noteParams,
  cameras: headerCount('Cameras', 'For the header only.', 10_000),
  analogChannels: headerCount(
    'Analog channels',
    'For the header only: the channels in the _a.tsv file beside this one.',
    LIMITS.channels,
  ),
  analogFrequency: {
    ...headerCount('Analog frequency', 'For the header only: the rate of that file.', LIMITS.tickRate),
    integer: false,
    unit: 'Hz',
  },
} as const;

/** The timecode of a frame. One that comes at a pace of its own, as from LTC, is carried on to the frame's moment. */
function timecodeOf(markers: Input<unknown>, smpte: Input<Time | undefined>): Time | undefined {
  const { value } = smpte;
  const blockOf = ({ source }: Input<unknown>): string | undefined => source?.slice(0, source.lastIndexOf('.'));
  if (!value || smpte.fresh) return value;
  const age = markers.time - smpte.time;
  return blockOf(markers) === blockOf(smpte) || Math.abs(age) > LONGEST_FREEWHEEL
    ? undefined
    : { ...value, flicks: value.flicks + age };
}

interface TsvContext extends BlockServices {
  readonly inputs: { readonly smpte: Input<Time | undefined> };
  readonly params: WriterTarget & ParamsOf<typeof labelParams & typeof tsvParams>;
}

/** A writer of the frames that come to `input`. `frameOf` gives each as `form` takes it. */
export function recordTsv<Value>(
  context: TsvContext,
  input: Input<Value>,
  form: PointForm,
  frameOf: (value: Value) => Markers,
): BlockInstance {
  const { inputs, params } = context;
  const openFile = (labels: readonly string[], rate: number): FrameSink<Time | undefined> => {
    const timeStamp = timeStampFor(params.timeStamp, context.offline);
    const sink = tsvSink(tsvEncoder(labels, rate, { ...params, form, timeStamp }), params, context);
    let frame = params.firstFrame;
    return {
      write(points, time, timecode) {
        if (params.writeSmpte && !timecode)
          context.warn('Some frames have no timecode, so their SMPTE cells are empty.');
        if (timecode && !timecode.frameRate)
          context.warn('The time on the SMPTE input has no frame rate, so 25 fps is used.');
        const smpte = timecode && smpteCellAtTime(timecode.flicks, timecode.frameRate ?? FRAME_RATES[25], rate);
        sink.write(points, time, { frame: frame++, smpte });
      },
      close: sink.close,
    };
  };
  const recorder = new FrameRecorder(params, context, openFile, form.width);
  return {
    process: () =>
      recorder.add(frameOf(input.value), input.time, params.writeSmpte ? timecodeOf(input, inputs.smpte) : undefined),
    stop: () => recorder.close(),
  };
}
