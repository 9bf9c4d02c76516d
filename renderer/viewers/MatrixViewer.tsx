import type { ReactNode } from 'react';
import type { Series } from '../../engine/values/types.ts';
import { useNewest } from '../engine/watch.ts';
import { matrixOf, NOT_A_MATRIX } from './matrix.ts';
import { seriesColor, usePalette } from './palette.ts';
import type { ViewerProps } from './settings.ts';
import { Waiting } from './Waiting.tsx';

const MOST_WITH_FIGURES = 8;
/** The strongest tint on which text stays readable. */
const FULL_TINT_PERCENT = 48;

export function MatrixViewer({ sources }: ViewerProps): ReactNode {
  const newest = useNewest(sources[0]);
  const palette = usePalette();
  if (!newest) return <Waiting />;
  const matrix = newest.type === 'series' ? matrixOf(newest.value as Series) : undefined;
  if (!matrix) return <p className="viewer-message">{NOT_A_MATRIX}</p>;
  const { cells, largest } = matrix;
  const heads = matrix.names.map((name, place) => ({ name, place }));
  const tint = (value: number): string =>
    `color-mix(in srgb, ${seriesColor(palette, value < 0 ? 1 : 0)} ${FULL_TINT_PERCENT * (Math.abs(value) / largest || 0)}%, var(--panel))`;
  const figure = (value: number): string =>
    Number.isFinite(value) && heads.length <= MOST_WITH_FIGURES ? value.toFixed(largest >= 100 ? 0 : 2) : '';
  return (
    <table className="matrix">
      <thead>
        <tr>
          <th scope="col">from ↓ to →</th>
          {heads.map(({ name, place }) => (
            <th key={place} scope="col" title={name}>
              {name}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {heads.map(({ name, place }) => (
          <tr key={place}>
            <th scope="row" title={name}>
              {name}
            </th>
            {cells.slice(place * heads.length, (place + 1) * heads.length).map(({ to, value }) => (
              <td key={to} style={Number.isFinite(value) ? { background: tint(value) } : undefined}>
                {figure(value)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
