import { isMac, isTyping } from '../shell/desktop.ts';
import { attempt } from '../shell/notices.ts';
import { useView } from '../shell/view-store.ts';
import { paste } from './clipboard.ts';
import { COMMANDS, runCommand } from './registry.ts';

const BY_SHORTCUT = new Map(
  [...COMMANDS.values()].flatMap((command) => (command.shortcuts ?? []).map((shortcut) => [shortcut, command])),
);

function shortcutOf({ key, ctrlKey, metaKey, altKey, shiftKey }: KeyboardEvent): string {
  const name = key === ' ' ? 'Space' : key.length === 1 ? key.toUpperCase() : key.replace('Arrow', '');
  // Shift is part of how a sign such as + is typed.
  const shifted = shiftKey && /^\w/.test(name);
  return [(isMac ? metaKey : ctrlKey) && 'Mod', altKey && 'Alt', shifted && 'Shift', name].filter(Boolean).join('+');
}

export const isDialogOpen = (): boolean => document.querySelector('[role="dialog"], [role="menu"]') !== null;

function onKeyDown(event: KeyboardEvent): void {
  const shortcut = shortcutOf(event);
  const command = BY_SHORTCUT.get(shortcut);
  if (!command || event.defaultPrevented || isDialogOpen()) return;
  const focused = document.activeElement;
  const isBareKey = !/^(Mod\+|F\d)/.test(shortcut);
  if (isTyping() && (isBareKey || command.inText)) return;
  // A bare key belongs to the control that has the focus, and a stray one must not pause the monitor.
  const ownsKey = focused?.matches(
    shortcut === 'Space' ? 'button, input:not([type="range"]), select, summary' : 'select',
  );
  if (isBareKey && (ownsKey || useView.getState().monitoring)) return;
  // Left to the browser, which answers with a paste event that may read the clipboard without asking.
  if (command.inText === 'paste' || (command.inText === 'copy' && getSelection()?.toString())) return;
  event.preventDefault();
  // A value still being typed is committed first, so that saving or playing takes it.
  if (isTyping() && focused instanceof HTMLElement) focused.blur();
  runCommand(command.id);
}

export function listenForShortcuts(): void {
  window.addEventListener('keydown', onKeyDown);
  window.addEventListener('paste', ({ clipboardData }) => {
    if (!isTyping() && !isDialogOpen() && !useView.getState().monitoring)
      attempt(() => paste(clipboardData?.getData('text/plain')));
  });
}
