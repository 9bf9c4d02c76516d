import './library.css';
import { type ReactNode, useState } from 'react';
import { type BlockInfo, firstSentence } from '../../engine/block/declaration.ts';
import { placeInView } from '../canvas/actions.ts';
import { search } from '../dialogs/search.ts';
import { useSession } from '../engine/stores.ts';
import { BLOCK_DRAG_TYPE, FAMILIES, familyOf, PLUGIN_FAMILY } from './families.ts';

function Entry({ info }: { info: BlockInfo }): ReactNode {
  const { icon: Icon, color } = familyOf(info.type);
  return (
    <li>
      <button
        type="button"
        className="quiet library-entry"
        title={`${info.help}\n\n${info.example}`}
        draggable
        onDragStart={({ dataTransfer }) => dataTransfer.setData(BLOCK_DRAG_TYPE, info.type)}
        onClick={() => placeInView(info)}
      >
        <Icon size={16} style={{ color }} aria-hidden />
        <span>{info.title}</span>
        <small>{firstSentence(info.help)}</small>
      </button>
    </li>
  );
}

export function Library(): ReactNode {
  const blocks = [...useSession((session) => session.catalogue).values()];
  const [query, setQuery] = useState('');
  const searchable = blocks.map((info) => ({
    info,
    label: info.title,
    detail: info.help,
    tag: familyOf(info.type).title,
    keywords: [info.type, ...(info.keywords ?? [])],
  }));
  const matches = search(searchable, query).map(({ info }) => info);
  const groups = query.trim()
    ? [{ title: matches.length > 0 ? 'Matches' : 'Nothing matches', members: matches }]
    : [...FAMILIES.values(), PLUGIN_FAMILY]
        .map((family) => ({ title: family.title, members: blocks.filter(({ type }) => familyOf(type) === family) }))
        .filter(({ members }) => members.length > 0);
  return (
    <div className="library">
      <input
        type="search"
        aria-label="Search blocks"
        placeholder="Search blocks"
        value={query}
        onChange={({ target }) => setQuery(target.value)}
        onKeyDown={({ key }) => key === 'Enter' && query && matches[0] && placeInView(matches[0])}
      />
      <div className="library-groups">
        {groups.map(({ title, members }) => (
          <details key={title} open>
            <summary className="heading">{title}</summary>
            <ul>
              {members.map((info) => (
                <Entry key={info.type} info={info} />
              ))}
            </ul>
          </details>
        ))}
      </div>
    </div>
  );
}
