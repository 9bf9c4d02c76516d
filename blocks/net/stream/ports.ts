import { serverParams } from '../link/block-link.ts';

export const STATUS_MILLISECONDS = 250;

export const streamPorts = {
  markers: { type: 'markers', title: 'Markers' },
  bodies: { type: 'bodies', title: 'Bodies' },
  series: { type: 'series', title: 'Series' },
  audio: { type: 'audio', title: 'Audio' },
  time: { type: 'time', title: 'Timecode' },
} as const;

export const streamParams = {
  stream: {
    kind: 'text',
    title: 'Stream',
    help: 'The name by which Publish and Subscribe find each other.',
    default: 'main',
  },
  ...serverParams,
} as const;
