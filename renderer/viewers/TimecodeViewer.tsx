import type { ReactNode } from 'react';
import { frameRateName } from '../../engine/values/timecode.ts';
import type { Time } from '../../engine/values/types.ts';
import { useTransport } from '../engine/stores.ts';
import { useNewest } from '../engine/watch.ts';
import { formatTime } from '../shell/format.ts';
import { Readout } from './NumberViewer.tsx';
import { useSources, type ViewerProps } from './settings.ts';

export function TimecodeViewer({ block, sources }: ViewerProps): ReactNode {
  const newest = useNewest(sources[0]);
  const [lockSource] = useSources(block.id, 'locked');
  const lock = useNewest(lockSource);
  const isLocked = lock?.value === true;
  // A device goes on during a pause.
  const isRunning = useTransport(({ state }) => state === 'running' || (state === 'paused' && Boolean(lock?.rate)));
  const time = newest?.value as Time | undefined;
  let state = { tone: 'idle', name: '' };
  if (isRunning && lockSource) state = isLocked ? { tone: 'good', name: 'Locked' } : { tone: 'bad', name: 'No lock' };
  else if (isRunning && !newest) state.name = 'Waiting';
  return (
    <div className="timecode" data-tone={state.tone} data-blank={!time || undefined}>
      <Readout label="Timecode" text={time ? formatTime(time) : '––:––:––:––'} />
      <p>
        {state.name && <strong>{state.name}</strong>}
        {time?.frameRate && <span>{frameRateName(time.frameRate)} fps</span>}
      </p>
    </div>
  );
}
