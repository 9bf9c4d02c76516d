import './toolbar.css';
import { Activity, Pause, Play, Redo2, Square, StepForward, SunMoon, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { CommandButton } from '../commands/CommandButton.tsx';
import { MenuBar } from '../commands/Menus.tsx';
import { isPlaying } from '../commands/run-commands.ts';
import { useSession, useTransport } from '../engine/stores.ts';
import { desktop } from './desktop.ts';
import logo from './logo.svg';
import { ScrubBar } from './ScrubBar.tsx';
import { useView } from './view-store.ts';

export function Toolbar(): ReactNode {
  const playing = useTransport(isPlaying);
  const readOnly = useSession((session) => session.readOnly);
  const title = useSession(({ document }) => document?.title);
  const dirty = useSession(({ document }) => document?.dirty);
  const monitoring = useView((view) => view.monitoring);
  return (
    <header className="toolbar">
      <img src={logo} alt="Tutti" width={26} height={26} />
      {!desktop && !readOnly && <MenuBar />}
      <h1 title={title}>
        <span>{title}</span>
        {readOnly ? <small>watching</small> : dirty && <small>edited</small>}
      </h1>
      {!readOnly && (
        <div className="toolbar-group">
          <CommandButton id="run.playPause" icon={playing ? Pause : Play} showsLabel className="primary" />
          <CommandButton id="run.stop" icon={Square} />
          <CommandButton id="run.step" icon={StepForward} />
        </div>
      )}
      <ScrubBar />
      <div className="toolbar-group">
        {!monitoring && <CommandButton id="edit.undo" icon={Undo2} />}
        {!monitoring && <CommandButton id="edit.redo" icon={Redo2} />}
        <CommandButton id="view.theme" icon={SunMoon} />
        {!readOnly && <CommandButton id="view.monitor" icon={Activity} showsLabel className="" />}
      </div>
    </header>
  );
}
