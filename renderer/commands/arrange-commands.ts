import { type Alignment, align, automaticLayout, boundsOf } from '../canvas/arrange.ts';
import { currentProjection, currentScope, movedTo, selectedCards, selectedSubpatches } from '../canvas/projection.ts';
import { enterScope, fitAll } from '../canvas/viewport.ts';
import { moveBlocks } from '../document/edits/blocks.ts';
import { group, ungroup } from '../document/edits/groups.ts';
import { commit, currentPatch, useDocument } from '../document/store.ts';
import { select } from '../shell/view-store.ts';
import type { Command, CommandMenu } from './command.ts';

function aligning(alignment: Alignment, label: string): Command {
  return {
    id: `arrange.${alignment}`,
    label,
    enabled: () => selectedCards().length > 1,
    run: () => commit((patch) => moveBlocks(patch, movedTo(align(selectedCards(), alignment)))),
  };
}

function tidy(): void {
  const projection = currentProjection();
  const cards = selectedCards().length > 1 ? selectedCards() : projection.cards.filter(({ block }) => block);
  const { x, y } = boundsOf(cards);
  commit((patch) => moveBlocks(patch, movedTo(automaticLayout({ ...projection, cards }, [x, y]))));
  fitAll();
}

function groupSelection(): void {
  const { patch, id } = group(moveBlocks(currentPatch(), movedTo([])), new Set(selectedCards().map((card) => card.id)));
  commit(() => patch);
  select([id]);
}

function ungroupSelection(): void {
  const subpatches = selectedSubpatches();
  const members = currentPatch().blocks.filter(({ parent }) => subpatches.some(({ id }) => id === parent));
  commit((patch) => subpatches.reduce(ungroup, patch));
  select(members.map(({ id }) => id));
}

export const arrangeMenu: CommandMenu = {
  label: 'Arrange',
  sections: [
    [
      {
        id: 'arrange.tidy',
        label: 'Lay out automatically',
        shortcuts: ['Mod+L'],
        enabled: () => currentProjection().cards.length > 0,
        run: tidy,
      },
    ],
    [
      aligning('left', 'Align left edges'),
      aligning('top', 'Align top edges'),
      aligning('spreadAcross', 'Space evenly across'),
      aligning('spreadDown', 'Space evenly down'),
    ],
    [
      {
        id: 'arrange.group',
        label: 'Group into a subpatch',
        shortcuts: ['Mod+G'],
        onCanvas: true,
        enabled: () => selectedCards().length > 0,
        run: groupSelection,
      },
      {
        id: 'arrange.ungroup',
        label: 'Ungroup',
        shortcuts: ['Mod+Shift+G'],
        onCanvas: true,
        enabled: () => selectedSubpatches().length > 0,
        run: ungroupSelection,
      },
      {
        id: 'arrange.enter',
        label: 'Go into the subpatch',
        shortcuts: ['Alt+Down'],
        onCanvas: true,
        enabled: () => selectedSubpatches().length === 1,
        run: () => enterScope(selectedSubpatches()[0].id),
      },
      {
        id: 'arrange.leave',
        label: 'Leave the subpatch',
        shortcuts: ['Alt+Up'],
        onCanvas: true,
        enabled: () => currentScope() !== undefined,
        run: () => enterScope(useDocument.getState().blocks.get(currentScope() ?? '')?.parent),
      },
    ],
  ],
};
