import { type KeyboardEvent, type PointerEvent, type ReactNode, useRef, useState } from 'react';
import { Canvas } from '../canvas/Canvas.tsx';
import { layoutOf, withLayout } from '../document/edits/layout.ts';
import { commit, useDocument } from '../document/store.ts';
import { usePanels } from '../viewers/dock/panels.ts';
import { ViewerDock } from '../viewers/dock/ViewerDock.tsx';
import { useView } from './view-store.ts';
import { DEFAULT_SHARE, viewerSide } from './viewer-side.ts';

const KEY_STEPS: Record<string, number> = { ArrowLeft: 0.03, ArrowUp: 0.03, ArrowRight: -0.03, ArrowDown: -0.03 };

const limited = (share: number): number => Number(Math.min(0.85, Math.max(0.15, share)).toFixed(2));

function storeShare(share: number): void {
  commit((patch) => withLayout(patch, { share: limited(share) }), 'share');
}

/** The canvas and the viewers, with a divider between them. The monitor keeps the same viewers, alone. */
export function Workbench(): ReactNode {
  const monitoring = useView((view) => view.monitoring);
  const hasViewers = usePanels().length > 0;
  const side = useDocument(viewerSide);
  const stored = useDocument(({ patch }) => layoutOf(patch).share ?? DEFAULT_SHARE);
  const [dragged, setDragged] = useState<number>();
  const element = useRef<HTMLDivElement>(null);
  const share = dragged ?? stored;

  const drag = ({ currentTarget, pointerId, clientX, clientY }: PointerEvent): void => {
    const box = element.current?.getBoundingClientRect();
    if (!box || !currentTarget.hasPointerCapture(pointerId)) return;
    setDragged(limited(side === 'right' ? (box.right - clientX) / box.width : (box.bottom - clientY) / box.height));
  };
  const release = (): void => {
    if (dragged !== undefined) storeShare(dragged);
    setDragged(undefined);
  };
  const nudge = ({ key }: KeyboardEvent): void => {
    if (key in KEY_STEPS) storeShare(share + KEY_STEPS[key]);
  };

  return (
    <div ref={element} className="workbench" data-side={side}>
      {!monitoring && <Canvas />}
      {!monitoring && hasViewers && (
        // biome-ignore lint/a11y/useSemanticElements: a divider that moves is a widget, which <hr> is not.
        <div
          className="divider"
          role="separator"
          tabIndex={0}
          aria-label="Size of the viewers"
          aria-orientation={side === 'right' ? 'vertical' : 'horizontal'}
          aria-valuenow={Math.round(share * 100)}
          onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
          onPointerMove={drag}
          onLostPointerCapture={release}
          onKeyDown={nudge}
        />
      )}
      {hasViewers && <ViewerDock share={monitoring ? 1 : share} shape={monitoring ? 'full' : side} />}
      {monitoring && !hasViewers && <p className="empty">This patch has no viewers.</p>}
    </div>
  );
}
