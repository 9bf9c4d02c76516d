import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { example, expect, QUARTET, test } from './editor.ts';

const filesIn = (path: string) =>
  JSON.parse(readFileSync(path, 'utf8')).blocks.flatMap(({ params }) => params?.file ?? []);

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

test("Save asks before it replaces someone else's changes", async ({ editor, page }) => {
  await editor.openPatch({ count: ['core.counter', 0, 0] });
  await editor.title('count').click();
  await editor.set('Rate', '123');
  const theirs = readFileSync(editor.path, 'utf8').replace('"count"', '"theirs"');
  writeFileSync(editor.path, theirs);
  await editor.menu('File', 'Save');
  await expect(page.getByRole('dialog')).toContainText('has changed on disk');
  await editor.button('Cancel').click();
  expect(readFileSync(editor.path, 'utf8')).toBe(theirs);
  await editor.menu('File', 'Save');
  await editor.button('Replace').click();
  await expect(page).not.toHaveTitle(/•/);
  expect(JSON.parse(readFileSync(editor.path, 'utf8')).blocks).toMatchObject([{ id: 'count', params: { rate: 123 } }]);
});

test('undo goes back past a save in another folder, with paths that lead to the same files', async ({
  editor,
  page,
}) => {
  await editor.openPatch({
    one: ['record.csv-writer', 0, 0, { file: 'a.csv' }],
    two: ['record.csv-writer', 0, 200, { file: 'b.csv' }],
  });
  await editor.title('two').click();
  await page.keyboard.press('Delete');
  const path = join(editor.folder, 'elsewhere/moved.patch.json');
  mkdirSync(dirname(path));
  await editor.menu('File', 'Save as…');
  await editor.answer(path);
  await expect(page).toHaveTitle('moved – Tutti');
  await editor.menu('Edit', 'Undo');
  await editor.menu('File', 'Save');
  await expect.poll(() => filesIn(path)).toEqual(['../a.csv', '../b.csv']);
});

test('an example that is saved for the first time writes beside its new file', async ({ editor, page }) => {
  await editor.open(example('qualisys-tsv-processing'));
  await editor.menu('File', 'Save');
  await editor.answer(editor.path);
  await expect(page).toHaveTitle('test – Tutti');
  expect(filesIn(editor.path)).toEqual([QUARTET, expect.stringMatching(/^output\//)]);
});
