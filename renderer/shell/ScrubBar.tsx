import { type ReactNode, useRef, useState } from 'react';
import type { RunState } from '../../engine/block/status.ts';
import { requestInOrder } from '../document/sync.ts';
import { useSession, useTransport } from '../engine/stores.ts';
import { formatClock } from './format.ts';
import { attempt } from './notices.ts';

const STATE_NAMES: Record<RunState, string> = {
  starting: 'Starting…',
  running: 'Running',
  paused: 'Paused',
  stopping: 'Closing files…',
  stopped: 'Stopped',
};
/** The thumb stays where it was put until the engine's position has caught up. */
const HOLD_MILLISECONDS = 150;

/** Where the run is. With a recording playing, it can be dragged. */
export function ScrubBar(): ReactNode {
  const { state, elapsed, timeline } = useTransport();
  const readOnly = useSession((session) => session.readOnly);
  const [held, setHeld] = useState<number>();
  const seeking = useRef<{ next?: number }>(undefined);

  // One seek is in flight at a time, and only the newest of those that wait is made.
  const seek = async (seconds: number): Promise<void> => {
    setHeld(seconds);
    if (seeking.current) {
      seeking.current.next = seconds;
      return;
    }
    try {
      for (let next: number | undefined = seconds; next !== undefined; next = seeking.current.next) {
        seeking.current = {};
        await requestInOrder('seek', { seconds: next });
      }
    } finally {
      seeking.current = undefined;
      setTimeout(() => seeking.current || setHeld(undefined), HOLD_MILLISECONDS);
    }
  };

  const position = held ?? (state === 'stopped' ? (timeline?.start ?? 0) : (timeline?.position ?? elapsed));
  return (
    <div className="scrub">
      <span className="run-state" data-state={state} role="status">
        {STATE_NAMES[state]}
      </span>
      <span className="scrub-time">{formatClock(position)}</span>
      <input
        type="range"
        aria-label="Position"
        aria-valuetext={formatClock(position)}
        disabled={!timeline || readOnly}
        min={timeline?.start ?? 0}
        max={timeline?.end ?? 1}
        step="any"
        value={timeline ? position : 0}
        onChange={({ target }) => attempt(() => seek(target.valueAsNumber))}
      />
      {timeline && <span className="muted">{formatClock(timeline.end)}</span>}
    </div>
  );
}
