import { defineBlock } from '../../../engine/index.ts';
import { FEWEST_FOR_SUDDENNESS } from '../maths/suddenness.ts';
import { named } from '../windows/channels.ts';
import { burstParam, pathParams, pathWindows, turnParam } from './path-windows.ts';
import { markersInput } from './persons.ts';

export const impulsivity = defineBlock({
  type: 'analysis.impulsivity',
  title: 'Impulsivity',
  help: 'Finds movements that are both sudden and turn sharply, from 0 to 1. It is the Direction change of a window where Suddenness holds, and else 0, as in PyEyesWeb, but a steady movement is never sudden. It is missing if a marker has a gap in the window.',
  example: 'List right hand and plot it to find flinches and unplanned gestures.',
  keywords: ['impulse', 'sudden', 'reaction'],
  inputs: markersInput,
  outputs: { series: { type: 'series', title: 'Impulsivity' } },
  params: { ...pathParams, ...burstParam, ...turnParam },
  create: (context) =>
    pathWindows(context, FEWEST_FOR_SUDDENNESS, (names, rate) => ({
      measure: 'impulsivity',
      options: { tolerance: context.params.tolerance, leastStep: context.params.leastBurst / rate },
      channels: { series: named(names, 'impulsivity') },
    })),
});
