import { fileURLToPath } from 'node:url';
import { BrowserWindow, shell } from 'electron';

/** The editor's window. It shows the engine's page and nothing else, with no access to Node. */
export function createWindow(url: string, watchUrl: string): BrowserWindow {
  const window = new BrowserWindow({
    width: 1440,
    height: 900,
    minWidth: 1000,
    minHeight: 600,
    backgroundColor: '#101218',
    webPreferences: {
      preload: fileURLToPath(new URL('preload.cjs', import.meta.url)),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      // The monitor must go on showing alarms while another window has the focus.
      backgroundThrottling: false,
    },
  });
  const { webContents } = window;
  webContents.on('will-navigate', (event) => event.url !== url && event.preventDefault());
  webContents.setWindowOpenHandler((wanted) => {
    if (wanted.url === watchUrl) void shell.openExternal(watchUrl);
    return { action: 'deny' };
  });
  // The run goes on without the page, so a page that has crashed is simply brought back.
  webContents.on(
    'render-process-gone',
    (_event, { reason }) => reason !== 'clean-exit' && reason !== 'launch-failed' && webContents.reload(),
  );
  void window.loadURL(url);
  return window;
}
