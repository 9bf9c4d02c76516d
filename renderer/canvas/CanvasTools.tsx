import { ChevronRight, Map as MapIcon, Maximize, Minus, Plus } from 'lucide-react';
import { Fragment, type ReactNode } from 'react';
import type { PatchBlock } from '../../engine/patch/document.ts';
import { CommandButton } from '../commands/CommandButton.tsx';
import { titleOf } from '../document/edits/blocks.ts';
import { useDocument } from '../document/store.ts';
import { currentCatalogue } from '../engine/stores.ts';
import { currentScope, useProjection } from './projection.ts';
import { enterScope } from './viewport.ts';

function Trail(): ReactNode {
  const { blocks } = useDocument.getState();
  const trail: PatchBlock[] = [];
  for (let block = blocks.get(currentScope() ?? ''); block; block = blocks.get(block.parent ?? ''))
    trail.unshift(block);
  if (trail.length === 0) return null;
  return (
    <nav className="canvas-trail" aria-label="Subpatches">
      <button type="button" className="quiet" onClick={() => enterScope(undefined)}>
        Main patch
      </button>
      {trail.map((block) => (
        <Fragment key={block.id}>
          <ChevronRight size={14} aria-hidden />
          <button
            type="button"
            className="quiet"
            aria-current={block === trail.at(-1)}
            onClick={() => enterScope(block.id)}
          >
            {titleOf(block, currentCatalogue())}
          </button>
        </Fragment>
      ))}
    </nav>
  );
}

/** What floats over the canvas: the way out of a subpatch, zoom, and a hint while it is empty. */
export function CanvasTools(): ReactNode {
  const { cards } = useProjection();
  return (
    <>
      <Trail />
      {cards.length === 0 && (
        <div className="canvas-hint">
          <strong>An empty patch</strong>
          <p>Drag a block here from the library, or double-click to search for one.</p>
          <p>Drop a TSV or C3D file to play it.</p>
        </div>
      )}
      <div className="canvas-zoom">
        <CommandButton id="view.zoomOut" icon={Minus} />
        <CommandButton id="view.zoomIn" icon={Plus} />
        <CommandButton id="view.fit" icon={Maximize} />
        <CommandButton id="view.minimap" icon={MapIcon} />
      </div>
    </>
  );
}
