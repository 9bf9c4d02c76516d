import { density as meanRadius } from '../maths/posture.ts';
import { shapeBlock } from './shape-block.ts';

export const density = shapeBlock({
  type: 'analysis.density',
  title: 'Density',
  help: "Gives the mean distance of each person's markers from their centroid, in millimetres. This is PyEyesWeb's points density, which grows as the body opens. It is missing while a marker is, unless you choose otherwise.",
  example: 'Plot it to see a dancer open and close, whichever way she faces.',
  keywords: ['openness', 'spread', 'expansion', 'posture'],
  unit: 'mm',
  measure: meanRadius,
});
