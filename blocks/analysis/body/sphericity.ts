import { sphericity as axisRatio } from '../maths/posture.ts';
import { shapeBlock } from './shape-block.ts';

export const sphericity = shapeBlock({
  type: 'analysis.sphericity',
  title: 'Sphericity',
  help: "Tells how round each person's shape is, from 0 for a line or a sheet to 1 for a ball. It is the root of the smallest over the largest eigenvalue of the markers' covariance, as in PyEyesWeb. It needs four markers, and is missing while one is, unless you choose otherwise.",
  example: 'Plot it to tell standing from crouching.',
  keywords: ['ellipsoid', 'roundness', 'posture'],
  measure: axisRatio,
});
