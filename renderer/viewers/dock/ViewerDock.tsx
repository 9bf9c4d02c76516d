import 'dockview-react/dist/styles/dockview.css';
import './dock.css';
import {
  type DockviewApi,
  DockviewDefaultTab,
  DockviewReact,
  type IDockviewPanelHeaderProps,
  type IDockviewPanelProps,
  themeDark,
} from 'dockview-react';
import { type ReactNode, useEffect, useEffectEvent, useRef, useState } from 'react';
import { layoutOf } from '../../document/edits/layout.ts';
import { useDocument } from '../../document/store.ts';
import { useView } from '../../shell/view-store.ts';
import { Viewer } from '../Viewer.tsx';
import { arrange, type DockShape } from './arrangement.ts';
import { applyDock, PANEL_COMPONENT, readDock } from './dockview-format.ts';
import { PanelActions, storeDock } from './PanelActions.tsx';
import { usePanels } from './panels.ts';

const COMPONENTS = { [PANEL_COMPONENT]: ({ api }: IDockviewPanelProps): ReactNode => <Viewer id={api.id} /> };
const THEME = { ...themeDark, name: 'tutti', className: `${themeDark.className} dock-theme` };

function Tab(props: IDockviewPanelHeaderProps): ReactNode {
  return <DockviewDefaultTab {...props} hideClose />;
}

/** Stores what the user's own dragging changed. A change of the window's size is no edit. */
function watchDragging(api: DockviewApi): void {
  const before = JSON.stringify(readDock(api));
  const listening = new AbortController();
  const finish = (): void => {
    listening.abort();
    setTimeout(() => JSON.stringify(readDock(api)) !== before && storeDock(api));
  };
  for (const type of ['pointerup', 'drop', 'dragend'])
    window.addEventListener(type, finish, { signal: listening.signal, capture: true });
}

export function ViewerDock({ share, shape }: { share: number; shape: DockShape }): ReactNode {
  const [api, setApi] = useState<DockviewApi>();
  const element = useRef<HTMLElement>(null);
  const isLocked = useView((view) => view.monitoring);
  const panels = usePanels();
  const dock = arrange(
    useDocument(({ patch }) => layoutOf(patch).dock),
    panels,
    shape,
  );

  const apply = useEffectEvent((_wanted: string) => {
    if (!api || !element.current) return;
    api.layout(element.current.clientWidth, element.current.clientHeight);
    if (JSON.stringify(readDock(api)) !== JSON.stringify(dock)) applyDock(api, dock, panels);
    for (const { id, title } of panels) api.getPanel(id)?.api.setTitle(title);
  });
  const wanted = JSON.stringify([api !== undefined, dock, panels]);
  useEffect(() => apply(wanted), [wanted]);

  return (
    <section
      ref={element}
      className="dock"
      aria-label="Viewers"
      style={{ flexBasis: `${share * 100}%` }}
      onPointerDownCapture={() => api && !isLocked && watchDragging(api)}
    >
      <DockviewReact
        components={COMPONENTS}
        defaultTabComponent={Tab}
        rightHeaderActionsComponent={PanelActions}
        theme={THEME}
        disableDnd={isLocked}
        disableFloatingGroups
        onReady={(event) => setApi(event.api)}
      />
    </section>
  );
}
