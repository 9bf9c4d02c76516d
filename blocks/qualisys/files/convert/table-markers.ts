import { toSeconds } from '../../../../engine/index.ts';
import type { SeriesFile } from '../../../record/table/series-file.ts';
import type { MocapFile } from '../mocap-file.ts';
import { nameOfPoint } from '../mocap-file.ts';
import { axisColumns } from '../tsv-layout.ts';

/** What a conversion needs of the file that holds the points. */
export type PointSource = Pick<
  MocapFile,
  'labels' | 'notes' | 'hasSmpte' | 'frameAt' | 'smpteAt' | 'positionsAt' | 'modelOutputs'
>;

/** A CSV table as markers, if its columns are all X, Y and Z of something, or a frame number. */
export function markersOfTable(table: SeriesFile): PointSource | undefined {
  const points = axisColumns(table.labels);
  const columns = points.flatMap((point) => point.columns);
  const frame = table.labels.findIndex((label) => /^frame$/i.test(label));
  const isAllPoints = columns.length + (frame < 0 ? 0 : 1) === table.labels.length && !columns.includes(-1);
  if (table.format !== 'csv' || points.length === 0 || !isAllPoints) return undefined;
  return {
    labels: points.map(({ name }, index) => nameOfPoint(name, index)),
    notes: {},
    hasSmpte: false,
    frameAt(index) {
      const numbered = frame < 0 ? Number.NaN : table.valuesAt(index)[frame];
      return Number.isInteger(numbered) ? numbered : Math.round(toSeconds(table.timeAt(index)) * table.rate) + 1;
    },
    smpteAt: () => undefined,
    positionsAt(index) {
      const values = table.valuesAt(index);
      return Float64Array.from(columns, (column) => values[column]);
    },
  };
}
