import type { ReactNode } from 'react';
import { seriesColor, usePalette } from './palette.ts';

const MOST_LISTED = 4;

interface Entry {
  readonly name: string;
  readonly text?: string;
}

/** Drops the words that all the names end in, as in "Viola speed" and "Cello speed". */
export function distinctParts(names: readonly string[]): readonly string[] {
  const shorter = names.map((name) => name.replace(/[ :][^ :]*$/, ''));
  const endings = new Set(names.map((name, index) => name.slice(shorter[index].length)));
  return names.length > 1 && endings.size === 1 && !endings.has('') ? distinctParts(shorter) : names;
}

/** Kept short, to leave the room to the plot: of many lines it names the first, and gives values only on hover. */
export function Legend({ entries }: { entries: readonly Entry[] }): ReactNode {
  const palette = usePalette();
  const listed = entries.slice(0, MOST_LISTED);
  const names = distinctParts(entries.map(({ name }) => name));
  const rest = entries.slice(listed.length);
  return (
    <ul className="legend">
      {listed
        .map((entry, line) => ({ ...entry, line }))
        .map(({ name, text, line }) => (
          <li key={line} title={`${name} ${text ?? ''}`}>
            <span className="swatch" style={{ background: seriesColor(palette, line) }} />
            <span className="clipped">{names[line]}</span>
            {text && entries.length <= 2 && <b>{text}</b>}
          </li>
        ))}
      {rest.length > 0 && <li title={rest.map(({ name }) => name).join('\n')}>+{rest.length}</li>}
    </ul>
  );
}
