import './engine/no-eval.ts';
import '@fontsource-variable/inter/wght.css';
import './styles/theme.css';
import './styles/controls.css';
import { createRoot } from 'react-dom/client';
import { connectDesktopShell } from './commands/desktop-shell.ts';
import { listenForShortcuts } from './commands/shortcuts.ts';
import { startSession } from './engine/session.ts';
import { App } from './shell/App.tsx';
import { guardWindow } from './shell/window.ts';

startSession();
listenForShortcuts();
connectDesktopShell();
guardWindow();
createRoot(document.getElementById('root') as HTMLElement).render(<App />);
