import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from '@playwright/test';
import { launchOptions } from '../support/chromium.js';
import { serve } from '../support/serve.js';

export const percentile = (values, part) =>
  values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * part))];
export const median = (values) => percentile(values, 0.5);
export const verdict = (isMet) => (isMet ? 'met' : 'MISSED');

export function printTable(heads, rows) {
  console.log([heads, heads.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n'));
}

/** Resident memory of a process, in MB. */
export const memoryOf = (pid) => Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1000;

/** Serves `patch` and gives `work` a browser page that has not yet gone to it. */
export async function withEditor(patch, work) {
  const folder = mkdtempSync(join(tmpdir(), 'tutti-bench-'));
  const path = join(folder, 'bench.patch.json');
  writeFileSync(path, JSON.stringify(patch));
  const server = await serve(folder, [path]);
  const browser = await chromium.launch(launchOptions);
  try {
    const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
    const press = (name) => page.getByRole('button', { name, exact: true }).click();
    return await work({ page, press, server, folder });
  } finally {
    await browser.close();
    await server.stop();
    rmSync(folder, { recursive: true, force: true });
  }
}

/** `chains` rows of a counter and `length - 1` adders. */
export function chainPatch(chains, length, rate) {
  const patch = { version: 1, blocks: [], wires: [] };
  for (let chain = 0; chain < chains; chain++) {
    for (let place = 0; place < length; place++) {
      const kind = place === 0 ? { type: 'core.counter', params: { rate } } : { type: 'core.add', params: { b: 1 } };
      patch.blocks.push({ id: `b${chain}-${place}`, ...kind, position: [280 * place, 150 * chain] });
      if (place > 0) patch.wires.push({ from: `b${chain}-${place - 1}.value`, to: `b${chain}-${place}.a` });
    }
  }
  return patch;
}
