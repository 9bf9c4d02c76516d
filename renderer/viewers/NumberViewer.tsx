import type { CSSProperties, ReactNode } from 'react';
import type { Series } from '../../engine/values/types.ts';
import { useNewest } from '../engine/watch.ts';
import { MISSING } from '../shell/format.ts';
import { setting, type ViewerProps } from './settings.ts';
import { Waiting } from './Waiting.tsx';

const MOST_ROWS = 64;

/** Text as large as its box allows. */
export function Readout({ text, label }: { text: string; label: string }): ReactNode {
  return (
    <div className="readout" style={{ '--characters': Math.max(6, text.length) } as CSSProperties}>
      <span role="timer" aria-label={label}>
        {text}
      </span>
    </div>
  );
}

export function NumberViewer({ block, sources }: ViewerProps): ReactNode {
  const newest = useNewest(sources[0]);
  if (!newest) return <Waiting />;
  const { type, value } = newest;
  const format = (number: number, ownUnit = ''): string => {
    const digits = Number.isFinite(number)
      ? number.toFixed(type === 'int' ? 0 : setting<number>(block, 'decimals'))
      : MISSING;
    return `${digits} ${setting<string>(block, 'unit') || ownUnit}`.trim();
  };
  if (typeof value === 'number') return <Readout label="Value" text={format(value)} />;
  if (type !== 'series')
    return <Readout label="Value" text={typeof value === 'boolean' ? (value ? 'On' : 'Off') : String(value)} />;
  const { labels, values, units } = value as Series;
  const rows = labels
    .slice(0, MOST_ROWS)
    .map((label, channel) => ({ label, channel, text: format(values[channel], units?.[channel]) }));
  if (rows.length === 1) return <Readout label={rows[0].label} text={rows[0].text} />;
  return (
    <dl className="number-table" tabIndex={0}>
      {rows.map(({ label, channel, text }) => (
        <div key={channel}>
          <dt className="clipped">{label}</dt>
          <dd>{text}</dd>
        </div>
      ))}
    </dl>
  );
}
