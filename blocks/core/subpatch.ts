import { defineBlock } from '../../engine/index.ts';
import { SUBPATCH_TYPE } from '../../engine/patch/document.ts';

export const subpatch = defineBlock({
  type: SUBPATCH_TYPE,
  title: 'Subpatch',
  help: 'Holds other blocks, and shows them as one. Double-click it to go inside.',
  example: 'Select the blocks of one analysis and choose Group; wires to the rest become its ports.',
  keywords: ['group'],
});
