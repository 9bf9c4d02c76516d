import { defineBlock } from '../../../engine/index.ts';
import { named } from '../windows/channels.ts';
import { pathParams, pathWindows, turnParam } from './path-windows.ts';
import { markersInput } from './persons.ts';

export const directionChange = defineBlock({
  type: 'analysis.direction-change',
  title: 'Direction change',
  help: "Tells how sharply the middle of each person's markers turns within a window, from 0 to 1. With θ the angle between the window's two halves, it is 1 − |θ/π − ½| / ε, as in PyEyesWeb. A right angle gives 1; going straight on gives 0, and so does turning right back. It is missing if a marker has a gap in the window.",
  example: 'List right hand to find the corners in a gesture.',
  keywords: ['turn', 'curvature', 'corner'],
  inputs: markersInput,
  outputs: {
    series: { type: 'series', title: 'Turn' },
    area: { type: 'series', title: 'Area', unit: 'mm²', help: 'Enclosed by 20 evenly spaced points of the path.' },
  },
  params: { ...pathParams, ...turnParam },
  create: (context) =>
    pathWindows(context, 3, (names) => ({
      measure: 'directionChange',
      options: { tolerance: context.params.tolerance },
      channels: { series: named(names, 'turn'), area: named(names, 'area', 'mm²') },
    })),
});
