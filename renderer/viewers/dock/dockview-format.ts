import { type DockviewApi, Orientation, type SerializedDockview } from 'dockview-react';
import type { Dock, Pane } from '../../document/edits/layout.ts';
import { normalised, type Panel } from './arrangement.ts';

// The patch stores an arrangement in a form of its own, which outlives any one docking library.

type GridNode = SerializedDockview['grid']['root'];

export const PANEL_COMPONENT = 'viewer';

export function readDock(api: DockviewApi): Dock {
  const paneOf = ({ size = 1, data }: GridNode): Pane =>
    Array.isArray(data) ? { size, panes: data.map(paneOf) } : { size, viewers: data.views };
  const { root, orientation } = api.toJSON().grid;
  return {
    direction: orientation === Orientation.HORIZONTAL ? 'row' : 'column',
    panes: normalised(paneOf(root).panes ?? []),
  };
}

export function applyDock(api: DockviewApi, { direction, panes }: Dock, panels: readonly Panel[]): void {
  const { width, height } = api;
  let groups = 0;
  const branch = (inner: readonly Pane[], along: number, across: number): GridNode => ({
    type: 'branch',
    size: across,
    data: inner.map(({ size, viewers = [], panes: children }): GridNode => {
      if (children) return branch(children, across, size * along);
      return {
        type: 'leaf',
        size: size * along,
        data: { id: String(++groups), views: [...viewers], activeView: viewers[0] },
      };
    }),
  });
  const isRow = direction === 'row';
  api.fromJSON(
    {
      grid: {
        root: isRow ? branch(panes, width, height) : branch(panes, height, width),
        width,
        height,
        orientation: isRow ? Orientation.HORIZONTAL : Orientation.VERTICAL,
      },
      panels: Object.fromEntries(
        panels.map(({ id, title }) => [
          id,
          { id, title, contentComponent: PANEL_COMPONENT, minimumHeight: 70, minimumWidth: 110 },
        ]),
      ),
    },
    { reuseExistingPanels: true },
  );
}
