import { Plus, X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { splitNames } from '../../engine/block/params.ts';
import { DraftField } from './DraftField.tsx';

interface Props {
  readonly id: string | undefined;
  /** As the patch stores it, which may be anything. */
  readonly value: unknown;
  /** The id of the suggestions. */
  readonly list: string | undefined;
  readonly onChange: (value: unknown[]) => void;
}

function Chips({ items, onChange }: { items: readonly unknown[]; onChange: Props['onChange'] }): ReactNode {
  if (items.length === 0) return null;
  const chips = items.map((item, place) => ({ place, text: [item].flat().join(' – ') }));
  return (
    <ul className="chips">
      {chips.map(({ place, text }) => (
        <li key={`${place} ${text}`}>
          <span className="clipped">{text}</span>
          <button
            type="button"
            className="quiet icon small"
            aria-label={`Remove ${text}`}
            onClick={() => onChange(items.toSpliced(place, 1))}
          >
            <X size={13} aria-hidden />
          </button>
        </li>
      ))}
    </ul>
  );
}

export function NameList({ id, value, list, onChange }: Props): ReactNode {
  const names = Array.isArray(value) ? value : splitNames(String(value));
  return (
    <div className="list-control">
      <Chips items={names} onChange={onChange} />
      <DraftField
        id={id}
        list={list}
        value=""
        placeholder="Add a name"
        onCommit={(text) => onChange([...names, ...splitNames(text)])}
      />
    </div>
  );
}

export function PairList({ id, value, list, onChange }: Props): ReactNode {
  const pairs = Array.isArray(value) ? value : [];
  const [[from, to], setPair] = useState(['', '']);
  const add = (): void => {
    onChange([...pairs, [from.trim(), to.trim()]]);
    setPair(['', '']);
  };
  return (
    <div className="list-control">
      <Chips items={pairs} onChange={onChange} />
      <div className="row">
        <input
          id={id}
          list={list}
          placeholder="From"
          value={from}
          onChange={({ target }) => setPair([target.value, to])}
        />
        <input
          aria-label="To"
          list={list}
          placeholder="To"
          value={to}
          onChange={({ target }) => setPair([from, target.value])}
        />
        <button
          type="button"
          className="icon"
          aria-label="Add the pair"
          disabled={!from.trim() || !to.trim()}
          onClick={add}
        >
          <Plus size={15} aria-hidden />
        </button>
      </div>
    </div>
  );
}
