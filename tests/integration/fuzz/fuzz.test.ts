import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { fuzz, Sandbox } from '../../fuzz/harness.js';
import { samplesByTarget } from '../../fuzz/samples.ts';
import { scratchFile } from '../../support/scratch.ts';

const CASES = 40;
const folder = realpathSync(mkdtempSync(join(tmpdir(), 'tutti-test-')));
const sandbox = new Sandbox(folder);
afterAll(async () => {
  await sandbox.stop();
  rmSync(folder, { recursive: true });
});

test.each(Object.entries(samplesByTarget()))(
  'damaged input gives a result or a refusal: %s',
  async (target, inputs) => {
    const { findings, refused } = await fuzz(sandbox, target, inputs, 1, (cases: number) => cases < CASES);
    expect(findings.map(({ fault }) => fault)).toEqual([]);
    expect(refused).toBeLessThan(CASES);
  },
);

test.each([
  ['null.length', {}, /^TypeError/],
  ['setTimeout(() => null.length); await new Promise(() => {})', {}, /^crash/],
  ['for (;;);', { seconds: 0.2 }, /^hang/],
  ['for (const held = []; ; ) held.push(Buffer.alloc(1e7, 1))', { residentMegabytes: 200 }, /resident memory passed/],
])('the harness finds a parser that does: %s', async (code, caps, fault) => {
  const source = `export const isRefusal = () => false, TARGETS = { async bad() { ${code} } };`;
  const strict = new Sandbox(folder, { targets: scratchFile('targets.mjs', source), ...caps });
  onTestFinished(() => strict.stop());
  expect((await strict.read('bad', Buffer.alloc(0))).fault).toMatch(fault);
});
