import { fitAll, zoom } from '../canvas/viewport.ts';
import { showWatchLink } from '../dialogs/ask.ts';
import { withLayout } from '../document/edits/layout.ts';
import { commit } from '../document/store.ts';
import { usePreferences, useView } from '../shell/view-store.ts';
import { viewerSide } from '../shell/viewer-side.ts';
import type { Command, CommandMenu } from './command.ts';

function sidebarTab(sidebar: 'library' | 'inspector' | 'problems', label: string, shortcut: string): Command {
  return {
    id: `view.${sidebar}`,
    label,
    shortcuts: [shortcut],
    run() {
      useView.setState({ sidebar });
      setTimeout(
        () =>
          document.querySelector<HTMLElement>('.sidebar [role="tabpanel"]:not([hidden]) :is(input, button)')?.focus(),
        50,
      );
    },
  };
}

export const viewMenu: CommandMenu = {
  label: 'View',
  sections: [
    [
      {
        id: 'view.monitor',
        label: 'Monitor',
        shortcuts: ['Mod+Shift+M'],
        allows: 'monitor',
        checked: () => useView.getState().monitoring,
        run: () => useView.setState(({ monitoring }) => ({ monitoring: !monitoring })),
      },
      { id: 'view.watchLink', label: 'Link for a second screen…', allows: 'monitor', run: showWatchLink },
    ],
    [
      sidebarTab('library', 'Library', 'Mod+F'),
      sidebarTab('inspector', 'Inspector', 'Mod+I'),
      sidebarTab('problems', 'Problems', 'F8'),
    ],
    [
      { id: 'view.fit', label: 'Fit the patch', shortcuts: ['F'], run: fitAll },
      { id: 'view.zoomIn', label: 'Zoom in', shortcuts: ['+', '='], run: () => zoom('zoomIn') },
      { id: 'view.zoomOut', label: 'Zoom out', shortcuts: ['-'], run: () => zoom('zoomOut') },
      {
        id: 'view.minimap',
        label: 'Minimap',
        shortcuts: ['M'],
        checked: () => usePreferences.getState().showsMinimap,
        run: () => usePreferences.setState(({ showsMinimap }) => ({ showsMinimap: !showsMinimap })),
      },
    ],
    [
      {
        id: 'view.side',
        label: 'Move the viewers beside or below',
        run() {
          commit((patch) => withLayout(patch, { side: viewerSide() === 'right' ? 'below' : 'right' }));
          requestAnimationFrame(fitAll);
        },
      },
      {
        id: 'view.resetViewers',
        label: 'Arrange the viewers automatically',
        run: () => commit((patch) => withLayout(patch, { dock: undefined, share: undefined })),
      },
      {
        id: 'view.theme',
        label: () => (usePreferences.getState().theme === 'dark' ? 'Light theme' : 'Dark theme'),
        allows: 'watcher',
        run: () => usePreferences.setState(({ theme }) => ({ theme: theme === 'dark' ? 'light' : 'dark' })),
      },
    ],
  ],
};
