import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, middleOf, QUARTET, sharedFile, test } from './editor.ts';

test('builds a player by mouse, plays a real take, changes it while it runs, and saves it', async ({
  editor,
  page,
}) => {
  const take = sharedFile('mocap/tsv/casapaganini2015_smpte.tsv');
  await editor.open();
  await editor.menu('File', 'New patch');
  await expect(page.getByText('An empty patch')).toBeVisible();
  await editor.drag(editor.inLibrary('TSV reader'), await editor.onCanvas(0.13, 0.2));
  await editor.field('Search blocks').fill('3d view');
  await editor.drag(editor.inLibrary('3D view'), await editor.onCanvas(0.42, 0.15));
  await editor.field('Search blocks').fill('timecode display');
  await editor.drag(editor.inLibrary('Timecode display'), await editor.onCanvas(0.76, 0.45));
  await editor.drag(editor.output('tsv-reader.markers'), editor.input('scene.markers'));
  await editor.drag(editor.output('tsv-reader.smpte'), editor.input('timecode.timecode'));
  await expect(editor.block('tsv-reader')).toContainText('No file is chosen');
  await editor.title('tsv-reader').click();
  await editor.button('Browse…').click();
  await editor.answer(take);
  await expect(editor.block('tsv-reader').locator('.card-problem')).toHaveCount(0);

  const timecode = editor.viewer('timecode').getByRole('timer');
  await editor.button('Step one tick').click();
  await expect(timecode).toHaveText('01:36:04:14');
  await expect(editor.viewer('scene')).toContainText('26 markers · Z up');
  const picture = () => editor.viewer('scene').screenshot();
  const first = await picture();
  await editor.play();
  await expect(timecode).toHaveText(/^01:36:(0[6-9]|[1-5]\d):/);
  expect((await picture()).equals(first)).toBe(false);

  // At its own pace the rest of the take would outlast this wait.
  await editor.set('Speed', '100');
  await expect(timecode).toHaveText('01:37:02:17');
  await expect(page.locator('.run-state')).toHaveText('Stopped');

  await editor.menu('File', 'Save');
  await editor.answer(editor.path);
  await expect(page).toHaveTitle('test – Tutti');
  const text = readFileSync(editor.path, 'utf8');
  expect(JSON.parse(text).blocks[0].params.speed).toBe(100);
  await page.reload();
  await expect(page.locator('.wire')).toHaveCount(2);
  await editor.server?.stop();
  await editor.open(editor.path);
  await editor.title('tsv-reader').click();
  await expect(editor.field('Speed')).toHaveValue('100');
  expect(await editor.savedWires()).toEqual([
    'tsv-reader.markers > scene.markers',
    'tsv-reader.smpte > timecode.timecode',
  ]);
  expect(readFileSync(editor.path, 'utf8')).toBe(text);
});

test('the first run is one click from the quartet; it pauses, scrubs and orbits', async ({ editor, page }) => {
  await editor.open();
  await editor.play();
  await expect(editor.viewer('view')).toContainText('113 markers');
  await editor.button('Pause').click();
  await expect(page.locator('.run-state')).toHaveText('Paused');
  await editor.field('Position').fill('12.5');
  await expect(editor.viewer('timecode').getByRole('timer')).toHaveText('10:00:12:12');
  const picture = () => editor.viewer('view').screenshot();
  const isStill = async () => (await picture()).equals(await picture());
  await expect.poll(isStill).toBe(true);
  const still = await picture();
  const { x, y } = await middleOf(editor.viewer('view'));
  await editor.drag({ x, y: y + 150 }, { x: x + 120, y: y + 150 });
  expect((await picture()).equals(still)).toBe(false);
});

test('missing markers are hidden, and a bone is corrected with two clicks', async ({ editor, page }) => {
  // Synthetic: two markers side by side, and a third that is never seen.
  const rows = Array.from({ length: 40 }, (_, frame) => `${-300 - frame}\t1\t2000\t300\t1\t2000\t0\t0\t0`);
  writeFileSync(join(editor.folder, 'two.tsv'), ['FREQUENCY\t100', 'MARKER_NAMES\tP\tQ\tR', ...rows, ''].join('\n'));
  await editor.openPatch(
    { reader: ['qualisys.tsv-reader', 0, 0, { file: 'two.tsv' }], view: ['view.scene', 280, 0, { up: 'z' }] },
    'reader.markers > view.markers',
  );
  await editor.button('Step one tick').click();
  await expect(editor.viewer('view')).toContainText('3 markers, 1 missing');
  await editor.button('Edit bones').click();
  await editor.button('Labels').click();
  // Each label is drawn ten pixels to the right of its marker; P is in the left half, and Q in the right.
  const findMarkers = () =>
    page.locator('.scene-labels').evaluate((canvas: HTMLCanvasElement) => {
      const { width, height, left, top } = canvas.getBoundingClientRect();
      const ink = canvas.getContext('2d')?.getImageData(0, 0, width, height).data ?? [];
      const inked = [...ink.keys()]
        .filter((at) => at % 4 === 3 && ink[at] > 0)
        .map((at) => ({ x: (at >> 2) % canvas.width, y: Math.floor((at >> 2) / canvas.width) }));
      return [inked.find(({ x }) => x < width / 2), inked.find(({ x }) => x > width / 2)].flatMap((spot) =>
        spot ? [{ x: left + spot.x - 12, y: top + spot.y + 4 }] : [],
      );
    });
  await expect.poll(findMarkers).toHaveLength(2);
  const markers = await findMarkers();
  const toggleBone = async () => {
    for (const { x, y } of markers) await page.mouse.click(x, y);
    return (await editor.saved()).blocks[1].params;
  };
  const corrected = await toggleBone();
  expect(corrected.addBones ?? corrected.removeBones).toEqual([['P', 'Q']]);
  expect(await toggleBone()).toEqual({ up: 'z', showLabels: true });
});

test('dropping a C3D builds a player, and a bad file leaves the patch as it was', async ({ editor, page }) => {
  const drop = async (name: string, bytes: Buffer) => {
    const dataTransfer = await page.evaluateHandle(
      ([fileName, base64]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))], fileName));
        return transfer;
      },
      [name, bytes.toString('base64')],
    );
    await page.locator('.canvas').dispatchEvent('drop', { dataTransfer });
  };
  await editor.open(QUARTET);
  await expect(editor.block('reader')).toContainText('synthetic-quartet.tsv');
  await drop('gait.c3d', readFileSync(sharedFile('mocap/c3d/qualisys_gait2016.c3d')));
  await expect(editor.block('reader')).toContainText('gait.c3d');
  await editor.play();
  await expect(editor.viewer('view')).toContainText('53 markers');
  await drop('broken.patch.json', Buffer.from('{\n"version": 1,\n"blocks": [}'));
  await expect(editor.refusal).toContainText('broken.patch.json, line 3');
  await expect(editor.block('reader')).toContainText('gait.c3d');
  await expect(page.locator('.run-state')).toHaveText('Running');
});
