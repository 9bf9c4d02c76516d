import type { Locator } from '@playwright/test';
import { expect, sharedFile, test } from './editor.ts';

/** The colours that are on the screen at these shares of an element's width and height. */
async function coloursOf(element: Locator, spots: number[][]) {
  const picture = (await element.screenshot()).toString('base64');
  return element.page().evaluate(
    async ([base64, places]) => {
      const image = await createImageBitmap(
        new Blob([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))]),
      );
      const context = new OffscreenCanvas(image.width, image.height).getContext(
        '2d',
      ) as OffscreenCanvasRenderingContext2D;
      context.drawImage(image, 0, 0);
      return places.map(([x, y]) => [
        ...context.getImageData(x * image.width, y * image.height, 1, 1).data.subarray(0, 3),
      ]);
    },
    [picture, spots] as const,
  );
}

for (const [videoMode, pixelFormat] of [
  ['PAL', 'uyvy'],
  ['HD720p50', 'uyvy'],
  ['PAL', 'bgra'],
]) {
  test(`the video display gives 75% colour bars their colours, from ${videoMode} in ${pixelFormat}`, async ({
    editor,
  }) => {
    await editor.openPatch(
      { bars: ['video.test-pattern', 0, 0, { videoMode, pixelFormat }], show: ['view.video', 300, 0] },
      'bars.video > show.video',
    );
    await editor.button('Step one tick').click();
    const canvas = editor.viewer('show').getByRole('img');
    await expect(canvas).toBeVisible();
    // Yellow, cyan, red and blue, which the lettering in the middle does not cover.
    const seen = await coloursOf(
      canvas,
      [1, 2, 5, 6].map((bar) => [(bar + 0.5) / 8, 0.38]),
    );
    const wanted = [
      [191, 191, 0],
      [0, 191, 191],
      [191, 0, 0],
      [0, 0, 191],
    ].flat();
    expect(Math.max(...seen.flat().map((value, index) => Math.abs(value - wanted[index])))).toBeLessThanOrEqual(3);
  });
}

test('a tone shows at its level, clipping is marked, and the timecode shows its lock', async ({ editor }) => {
  await editor.openPatch(
    {
      clock: ['audio.clock', 0, 0],
      ltc: ['timecode.ltc-encoder', 250, 0],
      gain: ['audio.gain', 500, 0],
      read: ['timecode.ltc-decoder', 0, 200],
      time: ['view.timecode', 250, 200],
      level: ['view.level', 500, 200],
      wave: ['view.waveform', 500, 330],
    },
    ...[
      'clock.clock > ltc.clock',
      'ltc.audio > gain.audio',
      'gain.audio > read.audio',
      'gain.audio > level.audio',
      'gain.audio > wave.audio',
    ],
    ...['read.timecode > time.timecode', 'read.locked > time.locked'],
  );
  await editor.play();
  await expect(editor.viewer('level').getByRole('img')).toHaveAccessibleName('Channel 0: -18 dB');
  await expect(editor.viewer('time')).toContainText('Locked');
  await expect.poll(() => coloursOf(editor.viewer('wave'), [[0.97, 0.47]])).toEqual([[255, 180, 84]]);
  await editor.title('gain').click();
  await editor.set('Gain', '20');
  await expect(editor.viewer('level')).toContainText('CLIP');
  await editor.field('Mute').check();
  await expect(editor.viewer('time')).toContainText('No lock');
});

test('the heat map, the graph of leaders and the XY plot show an analysis of the quartet', async ({ editor }) => {
  await editor.openPatch(
    {
      quartet: ['mocap.synthetic-quartet', 0, 0, { leader: 'Viola' }],
      sway: ['analysis.sway', 250, 0],
      lags: ['analysis.cross-correlation', 500, 0, { window: 5 }],
      map: ['view.matrix', 0, 220],
      graph: ['view.leaders', 250, 220],
      xy: ['view.xy', 500, 220],
    },
    ...[
      'quartet.markers > sway.markers',
      'sway.forward > lags.series',
      'lags.matrix > map.matrix',
      'lags.leaders > graph.matrix',
      'sway.forward > xy.series',
    ],
  );
  await editor.play();
  await expect(editor.viewer('map').getByRole('rowheader')).toHaveText(['Violin1', 'Violin2', 'Viola', 'Cello']);
  await expect(editor.viewer('map').getByRole('cell').first()).toHaveText('1.00');
  await expect(editor.viewer('graph').getByRole('img')).toHaveAccessibleName(/Viola leads Violin1/);
  await expect(editor.viewer('xy').locator('.legend li')).toHaveCount(2);
});

test('rigid bodies show as red, green and blue axes', async ({ editor, page }) => {
  await editor.open(sharedFile('mocap/tsv/swing2010_6D.tsv'));
  await editor.button('Step one tick').click();
  await expect(editor.viewer('view')).toContainText('3 markers');
  await page.mouse.move(0, 0);
  const spots = Array.from({ length: 40_000 }, (_, index) => [(index % 200) / 200, Math.floor(index / 200) / 200]);
  const colours = await coloursOf(editor.viewer('view'), spots);
  const isMostly = (part: number) => (colour: number[]) =>
    colour.every((value, index) => index === part || value < colour[part] * 0.75) && colour[part] > 110;
  expect([0, 1, 2].map((part) => colours.some(isMostly(part)))).toEqual([true, true, true]);
});
