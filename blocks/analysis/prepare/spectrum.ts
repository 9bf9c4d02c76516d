import { defineBlock } from '../../../engine/index.ts';
import { curvesOf, named, unitsOf } from '../windows/channels.ts';
import { seriesInput, seriesWindows } from '../windows/series-windows.ts';
import { windowParams } from '../windows/windowed.ts';

export const spectrum = defineBlock({
  type: 'analysis.spectrum',
  title: 'Spectrum',
  help: "Finds the frequencies in each channel. It takes the mean off a window, tapers it with a Hann curve and gives the power a hertz, as SciPy's periodogram does. Frequencies lie 1 / Window apart. A channel with a gap in the window is missing.",
  example: "Wire a bow's position to it, and Strongest to a number display, to read the strokes a second.",
  keywords: ['fft', 'fourier', 'frequency', 'periodogram', 'tempo'],
  inputs: seriesInput,
  outputs: {
    peak: { type: 'series', title: 'Strongest', unit: 'Hz', help: 'The frequency above 0 with the most power.' },
    centroid: { type: 'series', title: 'Centroid', unit: 'Hz', help: 'The mean frequency, weighted by power.' },
    power: {
      type: 'series',
      title: 'Power',
      help: "One channel for each frequency, in the input's unit squared a hertz.",
    },
  },
  params: {
    ...windowParams(8, 0.5),
    highest: { kind: 'number', title: 'Highest frequency', unit: 'Hz', default: 10, min: 0.001 },
  },
  create: (context) =>
    seriesWindows(context, (first, rate) => ({
      fewestRows: Math.max(4, Math.ceil(rate / context.params.highest)),
      plan(rows) {
        const { labels } = first;
        const bins = Math.floor(Math.min(rows / 2, (context.params.highest * rows) / rate)) + 1;
        const units = unitsOf(first, (unit) => `(${unit})²/Hz`).flatMap((unit) => Array<string>(bins).fill(unit));
        const power = { ...curvesOf(labels, bins, (bin) => (bin * rate) / rows, 'Hz'), units };
        const channels = { power, peak: named(labels, 'peak', 'Hz'), centroid: named(labels, 'centroid', 'Hz') };
        return { measure: 'spectrum', options: { rate, bins }, channels, heavy: true };
      },
    })),
});
