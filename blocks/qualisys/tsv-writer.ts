import { defineBlock, FLICKS_PER_SECOND, FRAME_RATES, type Input, LIMITS, type Time } from '../../engine/index.ts';
import { writerParams } from '../common/new-file.ts';
import { FrameRecorder } from './files/frame-recorder.ts';
import { frequencyParam, noteParams, timeStampFor } from './files/header-params.ts';
import { labelParams } from './files/label-modes.ts';
import { smpteCellAtTime } from './files/smpte-column.ts';
import { tsvEncoder } from './files/tsv-encoder.ts';
import { tsvSink } from './files/tsv-sink.ts';

const LONGEST_FREEWHEEL = FLICKS_PER_SECOND;

const column = <const On extends boolean>(title: string, help: string, on: On) =>
  ({ kind: 'bool', title, help, default: on }) as const;
const headerCount = (title: string, help: string, max: number) =>
  ({ kind: 'number', title, help, default: 0, min: 0, max, integer: true, advanced: true }) as const;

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

export const tsvWriter = defineBlock({
  type: 'qualisys.tsv-writer',
  title: 'TSV writer',
  help: 'Records markers as a TSV file in the layout of Qualisys Track Manager. A missing marker leaves its cells empty. The file is whole at every moment, so it opens even after a crash.',
  example:
    'Wire Markers from QTM to it and name a file. Switch on the SMPTE column and wire SMPTE to keep the timecode of every frame.',
  keywords: ['qualisys', 'qtm', 'save', 'export', 'record', 'motion capture', 'mocap', 'QualisysTSVWriter'],
  writer: true,
  inputs: {
    markers: { type: 'markers', title: 'Markers' },
    smpte: {
      type: 'time',
      title: 'SMPTE',
      help: 'A frame that has no timecode is still written, with an empty cell.',
      optional: true,
      cold: true,
      when: { param: 'writeSmpte', is: [true] },
    },
  },
  params: {
    ...writerParams(['tsv']),
    ...labelParams,
    inputType: {
      kind: 'choice',
      title: 'Numbers',
      default: 'double',
      options: [
        { id: 'double', title: 'Thousandths of a millimetre' },
        { id: 'int', title: 'Whole millimetres' },
      ],
    },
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
  },
  create(context) {
    const { inputs, params } = context;
    const recorder = new FrameRecorder<Time | undefined>(params, context, (labels, rate) => {
      const timeStamp = timeStampFor(params.timeStamp, context.offline);
      const sink = tsvSink(tsvEncoder(labels, rate, { ...params, timeStamp }), params, context);
      let frame = params.firstFrame;
      return {
        write(positions, time, timecode) {
          if (params.writeSmpte && !timecode)
            context.warn('Some frames have no timecode, so their SMPTE cells are empty.');
          if (timecode && !timecode.frameRate)
            context.warn('The time on the SMPTE input has no frame rate, so 25 fps is used.');
          const smpte = timecode && smpteCellAtTime(timecode.flicks, timecode.frameRate ?? FRAME_RATES[25], rate);
          sink.write(positions, time, { frame: frame++, smpte });
        },
        close: sink.close,
      };
    });
    return {
      process: () =>
        recorder.add(
          inputs.markers.value,
          inputs.markers.time,
          params.writeSmpte ? timecodeOf(inputs.markers, inputs.smpte) : undefined,
        ),
      stop: () => recorder.close(),
    };
  },
});
