import { Pin } from 'lucide-react';
import type { ReactNode } from 'react';
import { PORT_TYPE_NAMES } from '../../../engine/values/types.ts';
import type { Cord } from '../../canvas/cards.ts';
import { layoutOf, togglePinned } from '../../document/edits/layout.ts';
import { commit, useDocument } from '../../document/store.ts';
import { sourceName } from '../settings.ts';
import { Probe } from './Probe.tsx';

/** What a wire carries, with a button that keeps it on show among the viewers. */
export function WireProbe({ cord: { wire, type, fault } }: { cord: Cord }): ReactNode {
  const isPinned = useDocument(({ patch }) => layoutOf(patch).probes.includes(wire.from));
  return (
    <div className="wire-probe">
      <div className="row" data-type={type}>
        <span className="swatch" />
        <span className="clipped" title={`${wire.from} gives ${PORT_TYPE_NAMES[type]}`}>
          {sourceName(wire.from)}
        </span>
        <button
          type="button"
          className="quiet"
          aria-pressed={isPinned}
          onClick={() => commit((patch) => togglePinned(patch, 'probes', wire.from))}
        >
          <Pin size={14} aria-hidden /> Pin
        </button>
      </div>
      {fault ? (
        <p className="inspector-message" data-severity="error">
          {fault}
        </p>
      ) : (
        <Probe port={wire.from} />
      )}
    </div>
  );
}
