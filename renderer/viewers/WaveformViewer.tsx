import type { ReactNode } from 'react';
import { CANVAS_FONT, seriesColor, usePalette } from './palette.ts';
import { setting, type ViewerProps } from './settings.ts';
import { useDrawing } from './surface.ts';
import { useTraces } from './traces.ts';
import { Waiting } from './Waiting.tsx';

const GUTTER = 24;

export function WaveformViewer({ block, sources }: ViewerProps): ReactNode {
  const seconds = setting<number>(block, 'seconds');
  const [window] = useTraces(sources, seconds);
  const palette = usePalette();
  const canvas = useDrawing((context, width, height) => {
    if (!window) return;
    const { labels, columns } = window;
    const lane = height / labels.length;
    const end = columns[columns.length - 1].time;
    Object.assign(context, { font: CANVAS_FONT, textBaseline: 'middle', textAlign: 'center', lineJoin: 'bevel' });
    for (const [channel, label] of labels.entries()) {
      const middle = lane * (channel + 0.5);
      const xOf = (time: number): number => GUTTER + (width - GUTTER) * Math.max(0, 1 - (end - time) / seconds);
      const yOf = (sample: number): number => middle - Math.max(-1, Math.min(1, sample || 0)) * lane * 0.46;
      context.fillStyle = palette.grid;
      context.fillRect(GUTTER, middle, width, 1);
      context.fillStyle = palette.muted;
      if (lane >= 11) context.fillText(label, GUTTER / 2, middle);
      context.beginPath();
      for (const { time, highs } of columns) context.lineTo(xOf(time), yOf(highs[channel]) - 0.7);
      for (const { time, lows } of columns.toReversed()) context.lineTo(xOf(time), yOf(lows[channel]) + 0.7);
      context.fillStyle = context.strokeStyle = seriesColor(palette, channel);
      context.fill();
      if (columns.length < width) context.stroke();
    }
  });
  return (
    <>
      <canvas ref={canvas} className="drawing" role="img" aria-label="Waveform" />
      {!window && <Waiting />}
    </>
  );
}
