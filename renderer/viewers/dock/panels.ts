import { titleOf } from '../../document/edits/blocks.ts';
import { layoutOf } from '../../document/edits/layout.ts';
import { useDocument } from '../../document/store.ts';
import { currentCatalogue } from '../../engine/stores.ts';
import { sourceName } from '../settings.ts';
import type { Panel } from './arrangement.ts';

export const PROBE_PREFIX = 'probe:';

const BULK: Readonly<Record<string, Panel['bulk']>> = {
  'view.scene': 'large',
  'view.video': 'large',
  'view.timecode': 'strip',
  'view.number': 'strip',
};

/** A panel for each viewer block and each pinned probe. */
export function usePanels(): Panel[] {
  const patch = useDocument((state) => state.patch);
  const catalogue = currentCatalogue();
  return [
    ...patch.blocks
      .filter(({ type }) => type.startsWith('view.') && catalogue.get(type)?.pageOnly)
      .map((block): Panel => ({ id: block.id, title: titleOf(block, catalogue), bulk: BULK[block.type] ?? 'medium' })),
    ...[...new Set(layoutOf(patch).probes)].map(
      (port): Panel => ({ id: PROBE_PREFIX + port, title: sourceName(port), bulk: 'medium' }),
    ),
  ];
}
