import { NOTE_TYPE } from '../../engine/patch/document.ts';
import { placeBlock, searchAndAdd } from '../canvas/actions.ts';
import { currentProjection, selectedCards } from '../canvas/projection.ts';
import { insertionPoint } from '../canvas/viewport.ts';
import { changeBlocks, removeBlocks } from '../document/edits/blocks.ts';
import { topLeftOf } from '../document/edits/fragments.ts';
import { removeWires } from '../document/edits/wires.ts';
import { commit, redo, undo, useDocument } from '../document/store.ts';
import { currentCatalogue } from '../engine/stores.ts';
import { select, useView } from '../shell/view-store.ts';
import { copySelection, insertFragment, paste, selectedFragment } from './clipboard.ts';
import type { CommandMenu } from './command.ts';

const DUPLICATE_OFFSET = 40;

const hasBlocks = (): boolean => selectedCards().length > 0;
const allBypassed = (): boolean => hasBlocks() && selectedCards().every(({ block }) => block?.bypassed);

function deleteSelection(): void {
  const ids = selectedCards().map(({ id }) => id);
  commit((patch) => removeBlocks(removeWires(patch, useView.getState().selectedWires), ids));
  select([]);
}

function duplicate(): void {
  const fragment = selectedFragment();
  const [x, y] = topLeftOf(fragment.blocks.filter(({ parent }) => parent === undefined));
  insertFragment(fragment, [x + DUPLICATE_OFFSET, y + DUPLICATE_OFFSET]);
}

function toggleBypass(): void {
  const members = new Set(selectedCards().flatMap((card) => card.members));
  const bypassed = allBypassed() ? undefined : true;
  commit((patch) => changeBlocks(patch, ({ id }) => members.has(id) && { bypassed }));
}

function addNote(): void {
  const note = currentCatalogue().get(NOTE_TYPE);
  if (!note) return;
  const { id } = placeBlock(note, insertionPoint());
  select([id]);
  useView.setState({ editedNote: id });
}

function rename(): void {
  useView.setState({ sidebar: 'inspector' });
  // After a menu has closed and handed the focus back.
  setTimeout(() => document.querySelector<HTMLInputElement>('#block-title')?.select(), 50);
}

export const editMenu: CommandMenu = {
  label: 'Edit',
  sections: [
    [
      {
        id: 'edit.undo',
        label: 'Undo',
        shortcuts: ['Mod+Z'],
        inText: 'undo',
        enabled: () => useDocument.getState().history.past.length > 0,
        run: undo,
      },
      {
        id: 'edit.redo',
        label: 'Redo',
        shortcuts: ['Mod+Shift+Z', 'Mod+Y'],
        inText: 'redo',
        enabled: () => useDocument.getState().history.future.length > 0,
        run: redo,
      },
    ],
    [
      {
        id: 'edit.addBlock',
        label: 'Add a block…',
        shortcuts: ['A'],
        onCanvas: true,
        run: () => searchAndAdd(insertionPoint()),
      },
      { id: 'edit.addNote', label: 'Add a note', shortcuts: ['N'], onCanvas: true, run: addNote },
    ],
    [
      {
        id: 'edit.cut',
        label: 'Cut',
        shortcuts: ['Mod+X'],
        inText: 'cut',
        onCanvas: true,
        enabled: hasBlocks,
        run() {
          copySelection();
          deleteSelection();
        },
      },
      {
        id: 'edit.copy',
        label: 'Copy',
        shortcuts: ['Mod+C'],
        inText: 'copy',
        onCanvas: true,
        enabled: hasBlocks,
        run: copySelection,
      },
      { id: 'edit.paste', label: 'Paste', shortcuts: ['Mod+V'], inText: 'paste', onCanvas: true, run: () => paste() },
      {
        id: 'edit.duplicate',
        label: 'Duplicate',
        shortcuts: ['Mod+D'],
        onCanvas: true,
        enabled: hasBlocks,
        run: duplicate,
      },
      {
        id: 'edit.delete',
        label: 'Delete',
        shortcuts: ['Delete', 'Backspace'],
        onCanvas: true,
        enabled: () => hasBlocks() || useView.getState().selectedWires.size > 0,
        run: deleteSelection,
      },
      {
        id: 'edit.selectAll',
        label: 'Select all',
        shortcuts: ['Mod+A'],
        inText: 'selectAll',
        run: () => select(currentProjection().cards.flatMap(({ block }) => block?.id ?? [])),
      },
    ],
    [
      {
        id: 'edit.rename',
        label: 'Rename',
        shortcuts: ['F2'],
        onCanvas: true,
        enabled: () => selectedCards().length === 1,
        run: rename,
      },
      {
        id: 'edit.bypass',
        label: 'Bypass',
        shortcuts: ['Mod+B'],
        onCanvas: true,
        enabled: hasBlocks,
        checked: allBypassed,
        run: toggleBypass,
      },
    ],
  ],
};
