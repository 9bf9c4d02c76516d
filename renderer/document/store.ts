import { create } from 'zustand';
import { type Analysis, analysePatch } from '../../engine/patch/analyse.ts';
import { EMPTY_PATCH, type Patch, type PatchBlock } from '../../engine/patch/document.ts';
import { currentCatalogue } from '../engine/stores.ts';
import { type History, historyOf, record, redone, undone } from './history.ts';
import { movedHistory } from './moved-history.ts';

interface DocumentStore {
  readonly history: History<Patch>;
  readonly patch: Patch;
  readonly blocks: ReadonlyMap<string, PatchBlock>;
  readonly analysis: Analysis;
}

function stateOf(history: History<Patch>): DocumentStore {
  const patch = history.present;
  const blocks = new Map(patch.blocks.map((block) => [block.id, block]));
  return { history, patch, blocks, analysis: analysePatch(patch, currentCatalogue()) };
}

export const useDocument = create<DocumentStore>(() => stateOf(historyOf(EMPTY_PATCH)));

function advance(step: (history: History<Patch>) => History<Patch>): void {
  const { history } = useDocument.getState();
  const next = step(history);
  if (next !== history) useDocument.setState(stateOf(next));
}

export function currentPatch(): Patch {
  return useDocument.getState().patch;
}

export function loadPatch(patch: Patch): void {
  advance(() => historyOf(patch));
}

export function followSavedPatch(moved: Patch, wayBack: string): void {
  advance((history) => movedHistory(history, moved, wayBack, currentCatalogue()));
}

/** The one way to change the patch, so that one history covers everything. */
export function commit(edit: (patch: Patch) => Patch, gesture?: string): void {
  advance((history) => record(history, edit(history.present), gesture, performance.now()));
}

export function undo(): void {
  advance(undone);
}

export function redo(): void {
  advance(redone);
}
