import { Play } from 'lucide-react';
import type { ReactNode } from 'react';
import { runCommand } from '../commands/registry.ts';
import { useSession, useTransport } from '../engine/stores.ts';

/** Stands in a viewer until its first value comes. */
export function Waiting({ offersPlay }: { offersPlay?: boolean }): ReactNode {
  const isStopped = useTransport(({ state }) => state === 'stopped');
  const readOnly = useSession((session) => session.readOnly);
  if (!isStopped || readOnly || !offersPlay)
    return <p className="viewer-message">{isStopped ? 'Not running' : 'Waiting for data…'}</p>;
  return (
    <div className="viewer-message">
      <button type="button" onClick={() => runCommand('run.playPause')}>
        <Play size={15} aria-hidden /> Run the patch
      </button>
    </div>
  );
}
