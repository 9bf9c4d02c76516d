import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { _electron, expect, test } from '@playwright/test';
import { findElectron } from '../../dist/cli/editor/electron.js';
import { ROOT } from './editor.ts';

test('the desktop app plays the quartet from its native menu, in a sandbox', async () => {
  const found = findElectron();
  test.skip('reason' in found && !process.env.TUTTI_NEEDS_ELECTRON, 'needs the Electron program');
  const home = mkdtempSync(join(tmpdir(), 'tutti-electron-'));
  const app = await _electron.launch({
    executablePath: found.program,
    args: [ROOT, '--enable-unsafe-swiftshader', `--user-data-dir=${home}`],
    env: { ...process.env, TUTTI_HOME: home },
  });
  const choose = (id: string) =>
    app.evaluate(({ Menu }, wanted) => Menu.getApplicationMenu()?.getMenuItemById(wanted)?.click(), id);
  const page = await app.firstWindow();
  await expect(page).toHaveTitle('Play a take – Tutti');
  expect(await page.evaluate(() => [typeof require, typeof process, 'tuttiDesktop' in window])).toEqual([
    'undefined',
    'undefined',
    true,
  ]);
  await expect
    .poll(() => app.evaluate(({ Menu }) => Menu.getApplicationMenu()?.getMenuItemById('run.playPause')?.label))
    .toBe('Play');
  await choose('run.playPause');
  await expect(page.getByRole('timer', { name: 'Timecode' })).toHaveText(/^10:00:0[1-9]/);
  await choose('run.stop');
  await expect(page.locator('.run-state')).toHaveText('Stopped');
  await app.close();
  rmSync(home, { recursive: true, force: true });
});
