import type { PickItem } from './ask.ts';

type Searchable = Omit<PickItem<unknown>, 'value'>;

/** 0 unless every word of the query is found. Words of the name count most, and those of the description least. */
function score({ label, keywords = [], tag = '', detail = '' }: Searchable, query: string): number {
  const name = label.toLowerCase();
  const other = [...keywords, tag].join(' ').toLowerCase();
  const worth = (word: string): number => {
    if (` ${name}`.includes(` ${word}`)) return 8;
    if (name.includes(word) || other.includes(word)) return 3;
    return detail.toLowerCase().includes(word) ? 1 : 0;
  };
  const worths = query.split(/\s+/).map(worth);
  const bonus = name === query ? 20 : name.startsWith(query) ? 4 : 0;
  return worths.includes(0) ? 0 : worths.reduce((sum, one) => sum + one, bonus);
}

/** The items that match, best first. */
export function search<Item extends Searchable>(items: readonly Item[], typed: string): readonly Item[] {
  const query = typed.trim().toLowerCase();
  if (query === '') return items;
  return items
    .map((item) => ({ item, score: score(item, query) }))
    .filter((match) => match.score > 0)
    .sort((a, b) => b.score - a.score)
    .map(({ item }) => item);
}
