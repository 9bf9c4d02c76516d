import type { Dock, Pane } from '../../document/edits/layout.ts';

export interface Panel {
  readonly id: string;
  readonly title: string;
  readonly bulk: 'large' | 'medium' | 'strip';
}

/** The room that the viewers have: tall beside the canvas, wide below it, or the whole window. */
export type DockShape = 'right' | 'below' | 'full';

const WEIGHTS: Record<Panel['bulk'], number> = { large: 3.4, medium: 1.8, strip: 1 };
/** More than this share their panes as tabs. */
const MOST_PANES = 9;

const alone = ({ id, bulk }: Panel): Pane => ({ size: WEIGHTS[bulk], viewers: [id] });

/** Panels that share one pane's room, across the direction of its parent. */
function together(panels: readonly Panel[], size: number): Pane[] {
  if (panels.length === 0) return [];
  return [panels.length === 1 ? { ...alone(panels[0]), size } : { size, panes: panels.map(alone) }];
}

function inPairs(panels: readonly Panel[], size: number): Pane[] {
  return panels.flatMap((_, index) => (index % 2 === 0 ? together(panels.slice(index, index + 2), size) : []));
}

function automatic(panels: readonly Panel[], shape: DockShape): Dock {
  const [large, medium, strips] = (['large', 'medium', 'strip'] as const).map((bulk) =>
    panels.filter((panel) => panel.bulk === bulk),
  );
  const isCrowded = panels.length > 4;
  const mediumPanes = isCrowded ? inPairs(medium, WEIGHTS.medium) : medium.map(alone);
  if (shape === 'right')
    return {
      direction: 'column',
      panes: [...inPairs(strips, WEIGHTS.strip), ...together(large, WEIGHTS.large), ...mediumPanes],
    };
  if (shape === 'below')
    return {
      direction: 'row',
      panes: [...large.map(({ id }) => ({ size: 2.4, viewers: [id] })), ...mediumPanes, ...together(strips, 1.4)],
    };
  const main =
    large.length > 0 && medium.length > 1
      ? [...together(large, WEIGHTS.large), ...together(medium, WEIGHTS.medium)]
      : together([...large, ...medium], 4);
  return { direction: 'column', panes: [...together(strips, 1.5), ...main] };
}

/** Leaves out the viewers that are gone or listed twice, and the panes that this empties. */
function pruned(panes: readonly Pane[], wanted: Set<string>): Pane[] {
  return panes.flatMap(({ size, viewers = [], panes: inner }): Pane[] => {
    const kept = inner ? pruned(inner, wanted) : [];
    if (kept.length > 0) return kept.length === 1 && kept[0].viewers ? [{ ...kept[0], size }] : [{ size, panes: kept }];
    const tabs = viewers.filter((id) => wanted.delete(id));
    return tabs.length > 0 ? [{ size, viewers: tabs }] : [];
  });
}

/** Sizes as shares of their parent, to the nearest hundredth, so that the file does not change with the window. */
export function normalised(panes: readonly Pane[]): Pane[] {
  const total = panes.reduce((sum, { size }) => sum + size, 0);
  return panes.map(({ size, viewers, panes: inner }) => {
    const share = Math.max(0.01, Number((size / total).toFixed(2)));
    return inner ? { size: share, panes: normalised(inner) } : { size: share, viewers };
  });
}

/** The saved arrangement brought in line with the viewers that there are now, or else one that suits the room. */
export function arrange(saved: Dock | undefined, panels: readonly Panel[], shape: DockShape): Dock {
  const { direction, panes: known } = saved ?? automatic(panels.slice(0, MOST_PANES), shape);
  const unplaced = new Set(panels.map(({ id }) => id));
  const panes = normalised(pruned(known, unplaced));
  const size = 1 / (panes.length + 1);
  const added =
    unplaced.size > 2 ? [{ size, viewers: [...unplaced] }] : [...unplaced].map((id) => ({ size, viewers: [id] }));
  return { direction, panes: normalised([...panes, ...added]) };
}
