import type { DockviewApi, IDockviewHeaderActionsProps, IDockviewPanel } from 'dockview-react';
import { Maximize2, Move, PinOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { type PickItem, pick } from '../../dialogs/ask.ts';
import { togglePinned, withLayout } from '../../document/edits/layout.ts';
import { commit } from '../../document/store.ts';
import { Tool } from '../../inspector/RowTools.tsx';
import { attempt } from '../../shell/notices.ts';
import { useView } from '../../shell/view-store.ts';
import { readDock } from './dockview-format.ts';
import { PROBE_PREFIX } from './panels.ts';

const PLACES = { left: 'Left of', right: 'Right of', top: 'Above', bottom: 'Below', center: 'In a tab with' } as const;
const RESIZE_FACTOR = 1.3;

export function storeDock(api: DockviewApi): void {
  commit((patch) => withLayout(patch, { dock: readDock(api) }));
}

/** Docking and resizing with no dragging. */
async function rearrange(panel: IDockviewPanel, api: DockviewApi): Promise<void> {
  const group = panel.group.api;
  const resize = (factor: number) => (): void =>
    group.setSize({ width: group.width * factor, height: group.height * factor });
  const moves = api.panels
    .filter((other) => other !== panel)
    .flatMap((other) =>
      (Object.keys(PLACES) as (keyof typeof PLACES)[]).map(
        (position): PickItem<() => void> => ({
          label: `${PLACES[position]} ${other.title}`,
          value: () => panel.api.moveTo({ group: other.group, position }),
        }),
      ),
    );
  const change = await pick(`Move or resize ${panel.title}`, [
    { label: 'Larger', value: resize(RESIZE_FACTOR) },
    { label: 'Smaller', value: resize(1 / RESIZE_FACTOR) },
    ...moves,
  ]);
  if (!change) return;
  change();
  storeDock(api);
}

export function PanelActions({ activePanel: panel, containerApi }: IDockviewHeaderActionsProps): ReactNode {
  const isLocked = useView((view) => view.monitoring);
  if (!panel) return null;
  const { id, title } = panel;
  const goFullScreen = (): unknown => document.querySelector(`[data-viewer="${CSS.escape(id)}"]`)?.requestFullscreen();
  return (
    <div className="panel-actions">
      {!isLocked && id.startsWith(PROBE_PREFIX) && (
        <Tool
          icon={PinOff}
          label={`Unpin ${title}`}
          onClick={() => commit((patch) => togglePinned(patch, 'probes', id.slice(PROBE_PREFIX.length)))}
        />
      )}
      {!isLocked && (
        <Tool
          icon={Move}
          label={`Move or resize ${title}`}
          onClick={() => attempt(() => rearrange(panel, containerApi))}
        />
      )}
      <Tool icon={Maximize2} label={`Full screen: ${title}`} onClick={() => attempt(goFullScreen)} />
    </div>
  );
}
