import { requestInOrder } from '../document/sync.ts';
import { useTransport } from '../engine/stores.ts';
import { isTaking } from '../takes/store.ts';
import { takeCommands } from '../takes/take-commands.ts';
import type { CommandMenu } from './command.ts';

export function isPlaying(): boolean {
  return ['running', 'starting'].includes(useTransport.getState().state);
}

export const runMenu: CommandMenu = {
  label: 'Run',
  sections: [
    [
      {
        id: 'run.playPause',
        label: () => (isPlaying() ? 'Pause' : 'Play'),
        shortcuts: ['Mod+Enter', 'Space'],
        allows: 'monitor',
        enabled: () => !isTaking(),
        run: () => requestInOrder(isPlaying() ? 'pause' : 'play', {}),
      },
      {
        id: 'run.stop',
        label: 'Stop',
        shortcuts: ['Mod+.'],
        allows: 'monitor',
        enabled: () => useTransport.getState().state !== 'stopped',
        run: () => requestInOrder('stop', {}),
      },
      {
        id: 'run.step',
        label: 'Step one tick',
        shortcuts: ['.'],
        enabled: () => !isTaking(),
        run: () => requestInOrder('step', {}),
      },
    ],
    ...takeCommands,
  ],
};
