/** A window of each channel. */
export type Columns = readonly Float64Array[];

/** One row of numbers for each output of a block. */
export type Results<Key extends string = string> = Record<Key, number[]>;

/** Turns a record for each channel into a row for each key. */
export function gather<Key extends string>(records: readonly Readonly<Record<Key, number>>[]): Results<Key> {
  const rows = {} as Results<Key>;
  for (const key of Object.keys(records[0]) as Key[]) rows[key] = records.map((record) => record[key]);
  return rows;
}

/** A matrix, row by row. */
export function eachPair<Item, Cell>(items: readonly Item[], cell: (from: Item, to: Item) => Cell): Cell[] {
  return items.flatMap((from) => items.map((to) => cell(from, to)));
}
