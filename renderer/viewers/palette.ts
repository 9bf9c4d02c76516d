import { type Theme, usePreferences } from '../shell/view-store.ts';

/** Colours for what is drawn on a canvas, which cannot read the style sheet's. */
export interface Palette {
  readonly ground: string;
  readonly grid: string;
  readonly text: string;
  readonly muted: string;
  readonly danger: string;
  readonly series: readonly string[];
}

const PALETTES: Record<Theme, Palette> = {
  dark: {
    ground: '#14171e',
    grid: '#2a2f3c',
    text: '#e8ebf2',
    muted: '#9fa8bb',
    danger: '#ff8d92',
    series: ['#ffb454', '#5cc8ff', '#ff7eb0', '#63d9a0', '#b49cff', '#f2e266', '#ff8f73', '#9fb4cc'],
  },
  light: {
    ground: '#fafbfd',
    grid: '#dfe2ea',
    text: '#1a1e29',
    muted: '#565e70',
    danger: '#b81f2b',
    series: ['#d97706', '#1479c9', '#d0367f', '#12935a', '#7452d9', '#97850a', '#cc4526', '#5b6f88'],
  },
};

export const CANVAS_FONT = '11px "Inter Variable", system-ui, sans-serif';

export function usePalette(): Palette {
  return PALETTES[usePreferences(({ theme }) => theme)];
}

export function seriesColor({ series }: Palette, index: number): string {
  return series[index % series.length];
}
