import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import axe from 'axe-core';
import { example, expect, ROOT, test } from './editor.ts';

async function seriousFindings(page: Page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() =>
    (window as unknown as { axe: typeof axe }).axe.run({ resultTypes: ['violations'] }),
  );
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`));
}

for (const theme of ['dark', 'light']) {
  test(`the ${theme} theme has no serious accessibility finding`, async ({ editor, page }) => {
    await editor.open(example('qualisys-tsv-processing'));
    if (theme === 'light') await editor.button('Light theme').click();
    await page.reload();
    await expect(page.locator('html')).toHaveAttribute('data-theme', theme);
    await editor.play();
    await expect(page.locator('.chart canvas').first()).toBeVisible();
    await editor.button('Pause').click();
    const steps = [
      async () => {},
      () => editor.title('reader').click(),
      () => editor.button('Browse…').click(),
      () => page.keyboard.press('Escape').then(() => page.keyboard.press('Control+k')),
      () => page.keyboard.press('Escape').then(() => page.keyboard.press('Control+e')),
      () => page.keyboard.press('Escape').then(() => editor.button('Monitor').click()),
    ];
    for (const step of steps) {
      await step();
      expect(await seriousFindings(page)).toEqual([]);
    }
  });
}

for (const file of readdirSync(join(ROOT, 'patches')).filter((name) => name.endsWith('.patch.json'))) {
  test(`${file} opens with no problem, and with every block in view and none on another`, async ({ editor, page }) => {
    await editor.open(join(ROOT, 'patches', file));
    await expect(page.locator('.note')).toBeVisible();
    await expect(page.locator('.problem-count')).toHaveCount(0);
    const clashes = () =>
      page.evaluate(() => {
        const canvas = (document.querySelector('.canvas') as Element).getBoundingClientRect();
        const boxes = [...document.querySelectorAll('.react-flow__node, .canvas-zoom')].map((node) => ({
          id: node.getAttribute('data-id'),
          box: node.getBoundingClientRect(),
        }));
        return boxes.flatMap(({ id, box }, index) => [
          ...(box.left < canvas.left || box.right > canvas.right || box.top < canvas.top || box.bottom > canvas.bottom
            ? [`${id} is cut off`]
            : []),
          ...boxes
            .slice(index + 1)
            .filter(
              ({ box: other }) =>
                box.left < other.right && other.left < box.right && box.top < other.bottom && other.top < box.bottom,
            )
            .map((other) => `${id} overlaps ${other.id}`),
        ]);
      });
    await expect.poll(clashes, { timeout: 3000 }).toEqual([]);
  });
}
