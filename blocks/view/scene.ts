import { defineBlock } from '../../engine/index.ts';

export const scene = defineBlock({
  type: 'view.scene',
  title: '3D view',
  help: 'Shows markers, their bones and rigid bodies in a room that you can orbit. Missing markers are hidden.',
  example:
    "Wire a reader's Markers to it and press Play. To correct a bone, choose Edit bones and click its two markers.",
  keywords: ['skeleton', 'scene', 'viewer'],
  inputs: {
    markers: {
      type: 'markers',
      title: 'Markers',
      multiple: true,
      help: 'Markers or rigid bodies, from any number of sources.',
    },
  },
  params: {
    up: {
      kind: 'choice',
      title: 'Up axis',
      help: 'Automatic goes by what the source says, or by how the figure stands.',
      default: 'auto',
      options: [
        { id: 'auto', title: 'Automatic' },
        { id: 'z', title: 'Z up' },
        { id: 'y', title: 'Y up' },
      ],
    },
    showLabels: { kind: 'bool', title: 'Labels', default: false },
    showBones: { kind: 'bool', title: 'Bones', default: true },
    showGrid: { kind: 'bool', title: 'Floor grid', default: true },
    markerSize: { kind: 'number', title: 'Marker size', unit: 'mm', default: 34, min: 2, max: 200 },
    addBones: { kind: 'pairs', title: 'Added bones', default: [] },
    removeBones: { kind: 'pairs', title: 'Removed bones', default: [] },
  },
});
