import { LIMITS, UserError } from '../../../engine/index.ts';

/** The newest rows of a stream, channel by channel. */
export class RowStore {
  /** Rows added so far, kept or not. */
  count = 0;
  private readonly width: number;
  private readonly kept: number;
  private values: Float64Array;

  /** With `kept` Infinity it holds every row. */
  constructor(width: number, kept: number) {
    this.width = width;
    this.kept = kept;
    this.values = this.allocate(kept < Infinity ? kept : Math.min(256, Math.floor(LIMITS.heldValues / width)));
  }

  add(row: Float64Array): void {
    const at = (this.count < this.kept ? this.count : this.count % this.kept) * this.width;
    if (at === this.values.length) {
      const { values } = this;
      this.values = this.allocate(
        Math.max(this.count + 1, Math.min(2 * this.count, Math.floor(LIMITS.heldValues / this.width))),
      );
      this.values.set(values);
    }
    this.values.set(row, at);
    this.count++;
  }

  /** A copy, oldest first. */
  column(channel: number): Float64Array {
    const { values, width } = this;
    const rows = Math.min(this.count, this.kept);
    const column = new Float64Array(rows);
    for (let row = 0; row < rows; row++) column[row] = values[((this.count + row) % rows) * width + channel];
    return column;
  }

  /** For a store that holds every row. */
  replaceColumn(channel: number, column: Float64Array): void {
    for (let row = 0; row < column.length; row++) this.values[row * this.width + channel] = column[row];
  }

  /** For a store that holds every row. */
  row(index: number): Float64Array {
    return this.values.slice(index * this.width, (index + 1) * this.width);
  }

  private allocate(rows: number): Float64Array {
    if (rows * this.width <= LIMITS.heldValues) return new Float64Array(rows * this.width);
    throw new UserError(
      `${rows} rows of ${this.width} channels are too many to hold: the limit is ${LIMITS.heldValues} numbers. Select fewer channels, or resample to a lower rate.`,
    );
  }
}
