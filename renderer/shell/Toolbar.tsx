import './toolbar.css';
import { Activity, Circle, Clapperboard, Pause, Play, Redo2, Square, StepForward, SunMoon, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { CommandButton } from '../commands/CommandButton.tsx';
import { MenuBar } from '../commands/Menus.tsx';
import { isPlaying } from '../commands/run-commands.ts';
import { useDocument } from '../document/store.ts';
import { useSession, useTransport } from '../engine/stores.ts';
import { desktop } from './desktop.ts';
import logo from './logo.svg';
import { ScrubBar } from './ScrubBar.tsx';
import { useView } from './view-store.ts';

export function Toolbar(): ReactNode {
  const playing = useTransport(isPlaying);
  const taking = useTransport(({ take }) => take !== undefined);
  const catalogue = useSession((session) => session.catalogue);
  const records = useDocument(({ patch }) => patch.blocks.some(({ type }) => catalogue.get(type)?.writer));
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
          <CommandButton
            id="take.record"
            icon={taking ? Square : Circle}
            showsLabel={taking || records}
            className={taking ? 'record on' : records ? 'record' : 'record quiet icon'}
          />
          <CommandButton id="take.browse" icon={Clapperboard} />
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
