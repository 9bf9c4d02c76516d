// The long pass of the fuzzer. FUZZ_SEED, FUZZ_SECONDS (for each parser) and FUZZ_ONLY (a pattern of names) steer it.
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runnerImport } from 'vite';
import { CAPS, fuzz, Sandbox } from '../fuzz/harness.js';
import { printTable, verdict } from './support.js';

/** No case is much over 200 kB, so one that takes longer does work out of all proportion to its size. */
const SLOW_CPU_SECONDS = 5;
const { FUZZ_SEED = 1, FUZZ_SECONDS = 12, FUZZ_ONLY = '' } = process.env;
const { samplesByTarget } = (await runnerImport(join(import.meta.dirname, '../fuzz/samples.ts'))).module;

let kept;
function keep(target, { fault, bytes }, number) {
  kept ??= mkdtempSync(join(tmpdir(), 'tutti-findings-'));
  const path = join(kept, `${target.replace(/\W+/g, '-')}-${number}`);
  writeFileSync(path, bytes);
  console.error(`${path}: ${fault}\n`);
  process.exitCode = 1;
}

const rows = [];
for (const [target, inputs] of Object.entries(samplesByTarget())) {
  if (!new RegExp(FUZZ_ONLY).test(target)) continue;
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'tutti-bench-')));
  const sandbox = new Sandbox(folder);
  await sandbox.start();
  const end = performance.now() + 1000 * FUZZ_SECONDS;
  const tally = await fuzz(sandbox, target, inputs, Number(FUZZ_SEED), () => performance.now() < end);
  await sandbox.stop();
  rmSync(folder, { recursive: true });
  const { cases, refused, findings, slowest, megabytes } = tally;
  if (slowest.cpuSeconds > SLOW_CPU_SECONDS) findings.push({ ...slowest, fault: `took ${slowest.cpuSeconds} s` });
  for (const [number, finding] of findings.entries()) keep(target, finding, number);
  const costs = [`${slowest.cpuSeconds.toFixed(2)} s`, `${Math.round(megabytes)} MB`];
  rows.push([target, cases, refused, ...costs, `${findings.length}: ${verdict(findings.length === 0)}`]);
}
console.log(`Seed ${FUZZ_SEED}. A case may take ${CAPS.seconds} s and ${CAPS.residentMegabytes} MB.\n`);
printTable(['Parser', 'Cases', 'Refused', 'Slowest, CPU', 'Most memory', 'Findings'], rows);
