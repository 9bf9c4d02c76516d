import { SUBPATCH_TYPE } from '../../engine/patch/document.ts';
import { selectedCards } from '../canvas/projection.ts';
import { insertionPoint } from '../canvas/viewport.ts';
import { chooseFile } from '../dialogs/ask.ts';
import { patchAsSubpatch, subpatchAsPatch } from '../document/edits/groups.ts';
import { currentPatch } from '../document/store.ts';
import { requestInOrder } from '../document/sync.ts';
import { baseName } from '../shell/format.ts';
import { notify } from '../shell/notices.ts';
import { useView } from '../shell/view-store.ts';
import { insertFragment } from './clipboard.ts';
import type { CommandMenu } from './command.ts';
import { choosePatchPath, leavePatchFor, openChosen, save } from './files.ts';

async function insertSubpatch(): Promise<void> {
  const at = insertionPoint();
  const path = await chooseFile({
    title: 'Insert a patch as a subpatch',
    access: 'read',
    extensions: ['json'],
    start: '.',
  });
  if (path === undefined) return;
  const patch = await requestInOrder('importPatch', { path });
  insertFragment(patchAsSubpatch(patch, patch.name ?? baseName(path).split('.')[0]), at);
}

async function saveSubpatch(): Promise<void> {
  const [{ block, title }] = selectedCards();
  const path = await choosePatchPath('Save the subpatch', title);
  if (path === undefined || !block) return;
  await requestInOrder('exportPatch', { path, patch: subpatchAsPatch(currentPatch(), block) });
  notify(`Saved ${baseName(path)}.`);
}

export const fileMenu: CommandMenu = {
  label: 'File',
  sections: [
    [
      {
        id: 'file.new',
        label: 'New patch',
        shortcuts: ['Mod+N'],
        run: () => leavePatchFor(() => requestInOrder('new', {})),
      },
      { id: 'file.open', label: 'Open…', shortcuts: ['Mod+O'], run: openChosen },
      {
        id: 'file.start',
        label: 'Examples and recent files…',
        shortcuts: ['Mod+E'],
        run: () => useView.setState({ showsStartScreen: true }),
      },
    ],
    [
      { id: 'file.save', label: 'Save', shortcuts: ['Mod+S'], allows: 'monitor', run: () => save() },
      { id: 'file.saveAs', label: 'Save as…', shortcuts: ['Mod+Shift+S'], run: () => save(true) },
    ],
    [
      { id: 'file.insertSubpatch', label: 'Insert subpatch from file…', run: insertSubpatch },
      {
        id: 'file.saveSubpatch',
        label: 'Save subpatch to file…',
        enabled: () => selectedCards().length === 1 && selectedCards()[0].block?.type === SUBPATCH_TYPE,
        run: saveSubpatch,
      },
    ],
  ],
};
