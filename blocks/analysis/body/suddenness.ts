import { defineBlock } from '../../../engine/index.ts';
import { FEWEST_FOR_SUDDENNESS } from '../maths/suddenness.ts';
import { named } from '../windows/channels.ts';
import { burstParam, pathParams, pathWindows } from './path-windows.ts';
import { markersInput } from './persons.ts';

export const suddenness = defineBlock({
  type: 'analysis.suddenness',
  title: 'Suddenness',
  help: "Tells whether the middle of each person's markers moved in a burst within a window: 1 or 0. It fits a stable distribution to the lengths of the steps (McCulloch 1986), as PyEyesWeb does. Sudden means a heavy tail (α below 2) on the fast side (β above 0). Unlike in PyEyesWeb, a still or steady marker is not sudden, and β stays within ±1. It is missing if a marker has a gap in the window.",
  example: 'List right hand to find jabs among flowing gestures.',
  keywords: ['burst', 'abrupt', 'laban', 'effort'],
  inputs: markersInput,
  outputs: {
    sudden: { type: 'series', title: 'Sudden' },
    alpha: { type: 'series', title: 'Tail α' },
    beta: { type: 'series', title: 'Skew β' },
    gamma: { type: 'series', title: 'Spread γ', help: "PyEyesWeb's ratio of quartiles, (Q3 − Q1) / (Q3 − Q2)." },
  },
  params: { ...pathParams, ...burstParam },
  create: (context) =>
    pathWindows(context, FEWEST_FOR_SUDDENNESS, (names, rate) => ({
      measure: 'suddenness',
      options: { leastStep: context.params.leastBurst / rate },
      channels: Object.fromEntries(['sudden', 'alpha', 'beta', 'gamma'].map((id) => [id, named(names, id)])),
    })),
});
