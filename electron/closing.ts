import { app, type BrowserWindow } from 'electron';
import { askAboutUnsaved, mayStopRun } from './dialogs.ts';
import type { EngineThread } from './engine-thread.ts';

/**
 * Makes closing the window ask about a run and about unsaved work, and wait until recordings are closed.
 * Returns the function that quits without asking.
 */
export function guardClosing(
  window: BrowserWindow,
  engine: EngineThread,
  saveThenQuit: () => void,
): (discardUnsaved: boolean) => Promise<void> {
  let isAsking = false;
  const quit = async (discardUnsaved: boolean): Promise<void> => {
    await engine.close(discardUnsaved);
    window.destroy();
    app.quit();
  };
  const askThenQuit = async (): Promise<void> => {
    if (engine.state.running && !(await mayStopRun(window))) return;
    const answer = engine.state.dirty ? await askAboutUnsaved(window, engine.state) : 'discard';
    if (answer === 'save') saveThenQuit();
    else if (answer === 'discard') await quit(true);
  };
  window.on('close', (event) => {
    event.preventDefault();
    if (isAsking) return;
    isAsking = true;
    void askThenQuit().finally(() => {
      isAsking = false;
    });
  });
  return quit;
}
