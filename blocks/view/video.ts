import { defineBlock } from '../../engine/index.ts';

export const video = defineBlock({
  type: 'view.video',
  title: 'Video display',
  help: 'Shows video from a reduced preview. It may skip pictures; a writer on the same wire gets them all.',
  example: "Wire a DeckLink input's Video to it to frame the shot.",
  keywords: ['viewer', 'picture', 'camera'],
  inputs: { video: { type: 'image', title: 'Video' } },
});
