import { defineBlock } from '../../../engine/index.ts';
import { FEWEST_FOR_SMOOTHNESS } from '../maths/smoothness.ts';
import { named, perSecond, unitsOf } from '../windows/channels.ts';
import { seriesInput, seriesWindows } from '../windows/series-windows.ts';
import { windowParams } from '../windows/windowed.ts';

export const smoothness = defineBlock({
  type: 'analysis.smoothness',
  title: 'Smoothness',
  help: "Tells how smooth a movement is, from its speed. SPARC is minus the length of the speed's scaled spectrum, up to where that falls below 5% (2 to 20 Hz): nearer 0 is smoother. Jerk is the root mean square of the speed's second derivative: lower is smoother. Both are as in PyEyesWeb. A channel with a gap in the window is missing, and a speed that never changes has no SPARC.",
  example: "Wire the Speed of a hand to it, and compare a beginner's strokes with a teacher's.",
  keywords: ['sparc', 'jerk', 'fluidity', 'spectral arc length'],
  inputs: { series: { ...seriesInput.series, title: 'Speeds' } },
  outputs: {
    sparc: { type: 'series', title: 'SPARC' },
    jerk: { type: 'series', title: 'Jerk', unit: 'mm/s³', help: 'In that unit for a speed in mm/s.' },
  },
  params: {
    ...windowParams(1, 0.1),
    smoothFirst: {
      kind: 'bool',
      title: 'Smooth first',
      help: 'With a Savitzky-Golay filter of 11 rows and degree 3.',
      default: true,
    },
  },
  create: (context) =>
    seriesWindows(context, (first, rate) => ({
      fewestRows: FEWEST_FOR_SMOOTHNESS,
      plan: () => ({
        measure: 'smoothness',
        options: { rate, smoothFirst: context.params.smoothFirst },
        channels: {
          sparc: named(first.labels, 'SPARC'),
          jerk: { ...named(first.labels, 'jerk'), units: unitsOf(first, (unit) => perSecond(unit, 2)) },
        },
      }),
    })),
});
