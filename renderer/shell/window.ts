import { openDropped } from '../commands/files.ts';
import { useSession } from '../engine/stores.ts';
import { BLOCK_DRAG_TYPE } from '../library/families.ts';
import { desktop } from './desktop.ts';
import { attempt } from './notices.ts';
import { usePreferences } from './view-store.ts';

/** The window's title and theme, files dropped on it, and asking before a browser tab with unsaved work closes. */
export function guardWindow(): void {
  const applyTheme = (): void => document.documentElement.setAttribute('data-theme', usePreferences.getState().theme);
  applyTheme();
  usePreferences.subscribe(applyTheme);
  useSession.subscribe(({ document: open }) => {
    document.title = open ? `${open.dirty ? '• ' : ''}${open.title} – Tutti` : 'Tutti';
  });
  window.addEventListener('dragover', (event) => {
    if (event.dataTransfer?.types.some((type) => type === 'Files' || type === BLOCK_DRAG_TYPE)) event.preventDefault();
  });
  window.addEventListener('drop', (event) => {
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    attempt(() => openDropped(file));
  });
  window.addEventListener('beforeunload', (event) => {
    const { document: open, readOnly } = useSession.getState();
    if (open?.dirty && !readOnly && !desktop) event.preventDefault();
  });
}
