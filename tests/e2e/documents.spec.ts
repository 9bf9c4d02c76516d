import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from './editor.ts';

test('unsaved work survives a crash, and the start screen offers it with examples and recent files', async ({
  editor,
  page,
}) => {
  await editor.openPatch({ count: ['core.counter', 0, 0] });
  await editor.title('count').click();
  await editor.set('Rate', '123');
  await expect(() =>
    expect(readdirSync(join(editor.folder, 'unsaved')).filter((name) => name.endsWith('.json'))).toHaveLength(1),
  ).toPass();
  await editor.server?.stop('SIGKILL');
  await expect(page.locator('.banner')).toContainText('connection to the engine is lost');
  await expect(editor.button('Download the patch')).toBeVisible();

  page.on('dialog', (dialog) => dialog.accept());
  await editor.open();
  const start = page.getByRole('dialog', { name: 'Welcome to Tutti' });
  await expect(start.getByRole('button', { name: 'test.patch.json' })).toBeVisible();
  await expect(start.getByRole('button', { name: /^Play a take/ })).toBeVisible();
  await editor.button('Recover').click();
  await expect(page).toHaveTitle('• test – Tutti');
  expect((await editor.saved()).blocks[0].params).toEqual({ rate: 123 });
  await expect.poll(() => readdirSync(join(editor.folder, 'unsaved'))).toEqual([]);
});

test('closing the page, or opening another patch, asks about unsaved work and about a recording', async ({
  editor,
  page,
}) => {
  await editor.openPatch(
    { count: ['core.counter', 0, 0], save: ['record.csv-writer', 280, 0, { file: 'a.csv' }] },
    'count.value > save.series',
  );
  await editor.play();
  await editor.title('count').click();
  await editor.set('Rate', 'fast');
  await expect(page.locator('.draft-error')).toContainText('Rate must be a number');
  await editor.set('Rate', '20');
  await editor.menu('File', 'New patch');
  await editor.button('Stop and go on').click();
  await expect(page.getByRole('dialog')).toContainText('Save “test”?');
  await editor.button('Cancel').click();
  await expect(page.locator('.run-state')).toHaveText('Running');

  const asked = page.waitForEvent('dialog');
  await page.close({ runBeforeUnload: true });
  expect((await asked).type()).toBe('beforeunload');
  await (await asked).dismiss();
  await editor.stop();
  await editor.menu('File', 'Examples and recent files…');
  await page.getByRole('button', { name: /^Play a take/ }).click();
  await editor.button('Don’t save').click();
  await expect(page).toHaveTitle('Play a take – Tutti');
});
