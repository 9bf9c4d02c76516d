import type { Analysis } from '../../engine/patch/analyse.ts';
import type { PatchBlock } from '../../engine/patch/document.ts';
import type { Point } from '../document/edits/blocks.ts';
import { useDocument } from '../document/store.ts';
import { currentCatalogue } from '../engine/stores.ts';
import { useView } from '../shell/view-store.ts';
import { placeCards } from './arrange.ts';
import { type Card, type Projection, project } from './cards.ts';

let last: { analysis: Analysis; scope: string | undefined; projection: Projection } | undefined;

/** The open subpatch. After an undo it may be gone, and then the top level is shown. */
export function currentScope(): string | undefined {
  const { scope } = useView.getState();
  return scope !== undefined && useDocument.getState().blocks.has(scope) ? scope : undefined;
}

export function currentProjection(): Projection {
  const { patch, analysis } = useDocument.getState();
  const scope = currentScope();
  if (last?.analysis !== analysis || last.scope !== scope) {
    last = { analysis, scope, projection: placeCards(project(patch, currentCatalogue(), analysis, scope)) };
  }
  return last.projection;
}

export function useProjection(): Projection {
  useDocument(({ analysis }) => analysis);
  useView(({ scope }) => scope);
  return currentProjection();
}

export function selectedCards(): Card[] {
  const { selectedBlocks } = useView.getState();
  return currentProjection().cards.filter(({ id, kind }) => kind !== 'outside' && selectedBlocks.has(id));
}

/** Cards that had no position keep the one they were shown at, or they would shift when one of them is moved. */
export function movedTo(moves: Iterable<readonly [string, Point]>): Map<string, Point> {
  const shown = currentProjection().cards.flatMap(({ id, position }) => (position ? [[id, position] as const] : []));
  return new Map([...shown, ...moves]);
}

export const selectedSubpatches = (): PatchBlock[] =>
  selectedCards().flatMap(({ kind, block }) => (kind === 'subpatch' && block ? [block] : []));
