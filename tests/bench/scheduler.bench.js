// A counter into 100 adders through the real scheduler, beside Node-RED and Pure Data.

import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { builtInBlocks } from '../../dist/blocks/index.js';
import { catalogueOf } from '../../dist/engine/index.js';
import { Run } from '../../dist/engine/run/run.js';
import { chainPatch, median, printTable, verdict } from './support.js';

const GOAL = 20;
const EXECUTIONS = 30_000_000;
const catalogue = catalogueOf(builtInBlocks);

async function executionsASecond(adders) {
  const ticks = EXECUTIONS / adders;
  const rates = [];
  for (let trial = 0; trial <= 5; trial++) {
    const began = performance.now();
    const run = new Run({
      patch: chainPatch(1, adders + 1, 1000),
      catalogue,
      folder: '.',
      offline: true,
      duration: ticks / 1000,
    });
    await run.start();
    await run.done;
    rates.push((1000 * EXECUTIONS) / (performance.now() - began));
    const { count, value } = run.outlet(`b0-${adders}.value`);
    assert.deepEqual([count, value], [ticks, ticks - 1 + adders]);
  }
  return median(rates.slice(1));
}

/** The peers' own scripts check their sums, and print their median. */
function peer(program, script, ...args) {
  const path = fileURLToPath(new URL(`../../../shared/tools/${script}`, import.meta.url));
  const { status, stdout } = spawnSync(program, [path, ...args], { encoding: 'utf8' });
  return status === 0 ? JSON.parse(stdout.trim().split('\n').at(-1)).median : undefined;
}

const ours = await executionsASecond(100);
const nodeRed = peer(process.execPath, 'bench-node-red.cjs', 'custom', 'sync', '1');
const row = (name, rate, remedy) =>
  rate ? [name, (rate / 1e6).toFixed(1), (ours / rate).toFixed(2)] : [name, `skipped: ${remedy}`, ''];
printTable(
  ['System', 'Million executions/s', 'Tutti against it'],
  [
    row('Tutti, 100 adders', ours),
    row('Tutti, 1000 adders', await executionsASecond(1000)),
    row('Node-RED, synchronous', nodeRed, 'needs ../shared, and node-red on NODE_PATH'),
    row('Pure Data', peer('python3', 'bench-pd.py'), 'needs ../shared, and pd'),
  ],
);
if (nodeRed) console.log(`\nThe goal is ${GOAL} times Node-RED: ${verdict(ours >= GOAL * nodeRed)}.`);
