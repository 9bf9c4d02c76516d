import { defineBlock } from '../../engine/index.ts';
import { NOTE_TYPE } from '../../engine/patch/document.ts';

export const note = defineBlock({
  type: NOTE_TYPE,
  title: 'Note',
  help: 'Text on the canvas. It does nothing in a run.',
  example: 'Say what the patch is for, and what to check before a take.',
  keywords: ['comment'],
  params: {
    text: { kind: 'text', title: 'Text', default: '', multiline: true, change: 'live' },
    width: {
      kind: 'number',
      title: 'Width',
      unit: 'px',
      default: 320,
      min: 120,
      max: 2000,
      integer: true,
      change: 'live',
    },
  },
});
