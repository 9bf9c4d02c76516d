import { Command } from 'cmdk';
import { type ReactNode, useState } from 'react';
import type { PickItem } from './ask.ts';
import { search } from './search.ts';

const MOST_SHOWN = 200;

interface Props {
  readonly title: string;
  readonly items: readonly PickItem<unknown>[];
  readonly onPick: (value: unknown) => void;
}

export function Picker({ title, items, onPick }: Props): ReactNode {
  const [query, setQuery] = useState('');
  const matches = search(items, query).slice(0, MOST_SHOWN);
  return (
    <Command label={title} shouldFilter={false} vimBindings={false} loop>
      <Command.Input placeholder="Type to search" value={query} onValueChange={setQuery} />
      <Command.List className="choices">
        {matches.map((item) => (
          <Command.Item
            key={items.indexOf(item)}
            value={String(items.indexOf(item))}
            onSelect={() => onPick(item.value)}
          >
            <span className="choice-label">{item.label}</span>
            <span className="clipped muted">{item.detail}</span>
            <kbd>{item.tag}</kbd>
          </Command.Item>
        ))}
      </Command.List>
      {matches.length === 0 && <p className="empty">Nothing matches.</p>}
    </Command>
  );
}
