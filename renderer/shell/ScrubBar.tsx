import type { ReactNode } from 'react';
import type { RunState } from '../../engine/block/status.ts';
import { useSeek } from '../engine/seek.ts';
import { useReports, useSession, useTransport } from '../engine/stores.ts';
import { useTakes } from '../takes/store.ts';
import { formatClock } from './format.ts';
import { attempt } from './notices.ts';

const STATE_NAMES: Record<RunState, string> = {
  starting: 'Starting…',
  running: 'Running',
  paused: 'Paused',
  stopping: 'Closing files…',
  stopped: 'Stopped',
};

/** Where the run is. With a recording playing, it can be dragged. */
export function ScrubBar(): ReactNode {
  const { state, elapsed, timeline, take } = useTransport();
  const readOnly = useSession((session) => session.readOnly);
  const hasTimeline = useTakes((takes) => takes.timeline !== undefined);
  const hasDevice = useReports(
    ({ reports }) => state === 'paused' && [...reports.values()].some(({ health }) => health?.state === 'flowing'),
  );
  const { held, seek } = useSeek();
  const position = held ?? (state === 'stopped' ? (timeline?.start ?? 0) : (timeline?.position ?? elapsed));
  return (
    <div className="scrub">
      <span className="run-state" data-state={state} role="status">
        {STATE_NAMES[state]}
      </span>
      {hasDevice && (
        <span
          className="muted"
          title="Pause holds files and generators. Devices, and the writers that they feed, go on."
        >
          devices go on
        </span>
      )}
      <span className="scrub-time">{formatClock(position)}</span>
      <input
        type="range"
        aria-label="Position"
        aria-valuetext={formatClock(position)}
        hidden={hasTimeline}
        disabled={!timeline || readOnly || take !== undefined}
        min={timeline?.start ?? 0}
        max={timeline?.end ?? 1}
        step="any"
        value={timeline ? position : 0}
        onChange={({ target }) => attempt(() => seek(target.valueAsNumber))}
      />
      {timeline && !hasTimeline && <span className="muted">{formatClock(timeline.end)}</span>}
    </div>
  );
}
