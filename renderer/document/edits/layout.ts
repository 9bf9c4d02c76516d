import { z } from 'zod';
import type { Patch } from '../../../engine/patch/document.ts';

/** Either a stack of tabs, or panes side by side in the direction across that of its parent. */
export interface Pane {
  /** Its share of its parent. */
  readonly size: number;
  /** Viewer blocks by id, and probes as `probe:block.output`. */
  readonly viewers?: readonly string[];
  readonly panes?: readonly Pane[];
}

export interface Dock {
  readonly direction: 'row' | 'column';
  readonly panes: readonly Pane[];
}

const paneShape: z.ZodType<Pane> = z.lazy(() =>
  z.object({
    size: z.number().positive(),
    viewers: z.array(z.string()).optional(),
    panes: z.array(paneShape).optional(),
  }),
);

// A part that makes no sense falls back to its default: an arrangement is never a reason to refuse a patch.
const layoutShape = z.object({
  dock: z
    .object({ direction: z.enum(['row', 'column']), panes: z.array(paneShape) })
    .optional()
    .catch(undefined),
  /** Where the viewers stand beside the canvas, and their share of the room. */
  side: z.enum(['right', 'below']).optional().catch(undefined),
  share: z.number().min(0.1).max(0.9).optional().catch(undefined),
  /** Pinned outputs, and the parameters that the monitor offers, as `block.id`. */
  probes: z.array(z.string()).default([]).catch([]),
  controls: z.array(z.string()).default([]).catch([]),
});

export type Layout = Omit<z.infer<typeof layoutShape>, 'dock'> & { dock?: Dock };

const NO_LAYOUT = {};
const parsed = new WeakMap<object, Layout>();

export function layoutOf({ layout = NO_LAYOUT }: Patch): Layout {
  const known = parsed.get(layout) ?? layoutShape.parse(layout);
  parsed.set(layout, known);
  return known;
}

export function withLayout(patch: Patch, changes: Partial<Layout>): Patch {
  const isEmpty = (value: unknown): boolean => value === undefined || (Array.isArray(value) && value.length === 0);
  const entries = Object.entries({ ...patch.layout, ...changes }).filter(
    ([key, value]) => !(key in changes && isEmpty(value)),
  );
  const layout = Object.fromEntries(entries);
  if (JSON.stringify(layout) === JSON.stringify(patch.layout ?? {})) return patch;
  return { ...patch, layout: entries.length > 0 ? layout : undefined };
}

export function toggled(list: readonly string[] | undefined, item: string): string[] {
  return list?.includes(item) ? list.filter((other) => other !== item) : [...(list ?? []), item];
}

export function togglePinned(patch: Patch, list: 'probes' | 'controls', endpoint: string): Patch {
  return withLayout(patch, { [list]: toggled(layoutOf(patch)[list], endpoint) });
}
