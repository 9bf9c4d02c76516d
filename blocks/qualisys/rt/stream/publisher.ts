import { isDeepStrictEqual } from 'node:util';
import type { BlockServices, Flicks, FrameRate, OutputsOf } from '../../../../engine/index.ts';
import type { AnalogChunk, QtmFrame } from '../protocol/frame.ts';
import type { QtmParameters } from '../protocol/parameters.ts';
import { AnalogTrack } from './analog-track.ts';
import type { FrameSink } from './frame-order.ts';
import { flicksOfMicros } from './qtm-clock.ts';
import { SmpteReader } from './smpte-reader.ts';

export const frameOutputs = {
  markers: { type: 'markers', title: 'Markers', help: 'The labelled markers.' },
  unidentified: { type: 'markers', title: 'Unidentified', help: "Markers with no label, named by QTM's id for them." },
  bodies: { type: 'bodies', title: 'Rigid bodies' },
  skeleton: { type: 'bodies', title: 'Skeletons', help: 'The segments of the skeletons that QTM solves.' },
  analog: { type: 'series', title: 'Analog', help: 'The channels of one analog device.' },
  smpte: { type: 'time', title: 'SMPTE', help: 'The timecode of the frame, if QTM receives one.' },
  timestamp: { type: 'time', title: 'Timestamp', help: "QTM's time since the measurement began." },
  frame: { type: 'int', title: 'Frame', help: "QTM's number for the frame." },
  event: { type: 'string', title: 'Event', help: 'What QTM announces, such as Capture Started.' },
} as const;

export interface PublisherSettings {
  readonly frameRate: FrameRate;
  /** These two serve where QTM's settings do not say. An analog rate of 0 is guessed. */
  readonly samplingRate: number;
  readonly analogRate: number;
  /** A name or a number; empty for the first. */
  readonly analogDevice: string;
}

type Context = Pick<BlockServices, 'tick' | 'warn' | 'lose' | 'suggest' | 'clockWasSet'> & {
  outputs: OutputsOf<typeof frameOutputs>;
};

/** Sends frames to a block's outputs. */
export class Publisher implements FrameSink {
  private readonly context: Context;
  private readonly settings: PublisherSettings;
  private readonly smpte: SmpteReader;
  private parameters: QtmParameters = {};
  private offset: Flicks | undefined;
  private analog: { device: number; track: AnalogTrack } | undefined;

  constructor(context: Context, settings: PublisherSettings) {
    this.context = context;
    this.settings = settings;
    this.smpte = new SmpteReader(settings.frameRate, context);
  }

  describe(parameters: QtmParameters): void {
    if (!isDeepStrictEqual(parameters.analog, this.parameters.analog)) this.analog = undefined;
    this.parameters = parameters;
    if (parameters.analog)
      this.context.suggest(
        'analogDevice',
        parameters.analog.map(({ name }) => name),
      );
  }

  readonly lose = (what: string, count?: number): void => this.context.lose(what, count);

  readonly deliver = (frame: QtmFrame, stamp: Flicks): void => {
    const { outputs, tick } = this.context;
    const { rate = this.settings.samplingRate, markers } = this.parameters;
    const smpte = frame.smpte === undefined ? undefined : this.smpte.read(frame.smpte, rate, frame.number);
    const time = flicksOfMicros(frame.micros);
    if (stamp - time !== this.offset) this.context.clockWasSet?.();
    this.offset = stamp - time;
    tick(stamp, () => {
      outputs.timestamp.emit({ flicks: time });
      outputs.frame.emit(frame.number);
      if (smpte) outputs.smpte.emit(smpte);
      if (frame.markers) outputs.markers.emit(frame.markers);
      if (frame.unidentified)
        outputs.unidentified.emit({ ...frame.unidentified, rate: this.parameters.rate, up: markers?.up });
      if (frame.bodies) outputs.bodies.emit(frame.bodies);
      if (frame.skeleton) outputs.skeleton.emit(frame.skeleton);
    });
    this.deliverAnalog(frame, stamp);
  };

  readonly deliverAnalog = ({ analog, micros }: QtmFrame, stamp: Flicks): void => {
    const { outputs, tick } = this.context;
    if (!analog || !outputs.analog.wanted) return;
    const frameTime = flicksOfMicros(micros);
    for (const chunk of analog) {
      const read = this.trackFor(chunk)?.read(chunk, frameTime);
      if (read) tick(stamp + read.time - frameTime, () => outputs.analog.emit(read.series));
    }
  };

  private trackFor(chunk: AnalogChunk): AnalogTrack | undefined {
    const { analogDevice, analogRate, samplingRate } = this.settings;
    const { analog: devices = [], rate: captureRate = samplingRate } = this.parameters;
    const wanted = analogDevice.trim();
    const named = devices.find(({ name }) => name === wanted)?.id ?? Number(wanted);
    const chosen = this.analog?.device ?? (wanted === '' ? (devices[0]?.id ?? chunk.device) : named);
    if (chunk.device !== chosen) {
      if (wanted === '')
        this.context.warn(
          'QTM has several analog devices, and Analog gives the first. For another, add a second block and set its Analog device.',
        );
      else if (Number.isNaN(chosen) || (devices.length > 0 && !devices.some(({ id }) => id === chosen)))
        this.context.warn(`QTM has no analog device "${wanted}". Pick one under Analog device.`);
      return undefined;
    }
    const device = devices.find(({ id }) => id === chosen);
    const rate = device?.rate ?? (analogRate || chunk.samples * captureRate);
    this.analog ??= { device: chosen, track: new AnalogTrack(device, rate, this.lose) };
    return this.analog.track;
  }
}
