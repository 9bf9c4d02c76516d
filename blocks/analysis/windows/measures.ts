import { channelMeasures } from './channel-measures.ts';
import { ensembleMeasures } from './ensemble-measures.ts';
import type { Columns, Results } from './results.ts';

// A worker loads this file from outside Electron's archive, so nothing that it imports may need a package.
const MEASURES = { ...channelMeasures, ...ensembleMeasures };

export type MeasureName = keyof typeof MEASURES;
export type OptionsOf<Name extends MeasureName> = Parameters<(typeof MEASURES)[Name]>[1];
export type ResultsOf<Name extends MeasureName> = ReturnType<(typeof MEASURES)[Name]>;

/** Plain data, so that it can be sent to a worker. */
export interface Job<Name extends MeasureName = MeasureName> {
  readonly measure: Name;
  readonly columns: Columns;
  readonly options: OptionsOf<Name>;
}

export function runJob({ measure, columns, options }: Job): Results {
  return (MEASURES[measure] as (columns: Columns, options: Job['options']) => Results)(columns, options);
}
