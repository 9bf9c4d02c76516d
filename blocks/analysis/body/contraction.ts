import { boxFill } from '../maths/posture.ts';
import { shapeBlock } from './shape-block.ts';

export const contraction = shapeBlock({
  type: 'analysis.contraction',
  title: 'Contraction',
  help: "Tells how well each person fills the box round them, from 0 to 1. It is the surface of the markers' convex hull over the surface of their box along the room's axes, as PyEyesWeb's box fill. It is missing while a marker is, unless you choose otherwise, and for markers that lie in one plane.",
  example: 'Plot it for a dancer: it rises as she curls up, and falls as her limbs reach out.',
  keywords: ['expansion', 'convex hull', 'bounding box', 'posture'],
  measure: boxFill,
});
