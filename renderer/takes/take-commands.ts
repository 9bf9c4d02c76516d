import type { Command } from '../commands/command.ts';
import { commit, currentPatch } from '../document/store.ts';
import { requestInOrder } from '../document/sync.ts';
import { request } from '../engine/connection.ts';
import { useTransport } from '../engine/stores.ts';
import { notify } from '../shell/notices.ts';
import { isChasing, withChase, withoutChase } from './chase.ts';
import { isTaking, showDialog, useTakes } from './store.ts';

export async function record(force: boolean): Promise<void> {
  useTakes.setState({ dialog: undefined, isChecking: true });
  try {
    const { started, findings } = await requestInOrder('record', { force });
    if (!started) showDialog({ kind: 'preflight', findings });
    else if (!force) for (const { message } of findings) notify(message);
  } finally {
    useTakes.setState({ isChecking: false });
  }
}

const takeState = (): string | undefined => useTransport.getState().take?.state;
const playsTake = (): boolean => useTakes.getState().timeline !== undefined;

export const takeCommands: readonly (readonly Command[])[] = [
  [
    {
      id: 'take.record',
      label: () => (isTaking() ? 'End take' : useTakes.getState().isChecking ? 'Checking…' : 'Record'),
      shortcuts: ['Mod+Shift+Enter'],
      allows: 'monitor',
      enabled: () => takeState() !== 'closing' && (isTaking() || !useTakes.getState().isChecking),
      run: () => (isTaking() ? request('stopTake', {}) : record(false)),
    },
    {
      id: 'take.mark',
      label: 'Mark',
      shortcuts: ['Mod+J'],
      allows: 'monitor',
      enabled: () => takeState() === 'recording',
      run: () => request('mark', { label: useTakes.getState().markLabel.trim() }),
    },
  ],
  [
    { id: 'take.browse', label: 'Takes…', allows: 'monitor', run: () => showDialog({ kind: 'browser' }) },
    {
      id: 'take.report',
      label: 'Report on this take…',
      allows: 'monitor',
      enabled: playsTake,
      run: () => showDialog({ kind: 'report', folder: useTakes.getState().timeline?.folder ?? '' }),
    },
    {
      id: 'take.export',
      label: 'Export this take…',
      enabled: playsTake,
      run: () => showDialog({ kind: 'export', folder: useTakes.getState().timeline?.folder ?? '' }),
    },
    {
      id: 'take.chase',
      label: 'Chase timecode',
      enabled: playsTake,
      checked: () => isChasing(currentPatch()),
      run: () =>
        commit((patch) =>
          isChasing(patch) ? withoutChase(patch) : withChase(patch, useTakes.getState().timeline?.frameRate ?? ''),
        ),
    },
  ],
];
