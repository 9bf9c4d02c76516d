import type { Series } from '../../engine/values/types.ts';
import { distinctParts } from './Legend.tsx';

export const NOT_A_MATRIX = 'This needs a square table: n × n channels named From→To.';

export interface Matrix {
  readonly names: readonly string[];
  readonly cells: readonly { readonly from: number; readonly to: number; readonly value: number }[];
  /** The largest magnitude; 0 if there is none. */
  readonly largest: number;
}

export function matrixOf({ labels, values }: Series): Matrix | undefined {
  const size = Math.sqrt(labels.length);
  if (!Number.isInteger(size) || size === 0) return undefined;
  const names = Array.from({ length: size }, (_, row) => labels[row * size].split('→')[0]);
  const cells = Array.from(values, (value, index) => ({ from: Math.floor(index / size), to: index % size, value }));
  return {
    names: distinctParts(names),
    cells,
    largest: cells.reduce((most, { value }) => Math.max(most, Math.abs(value) || 0), 0),
  };
}
