// Records a simulated hour of casa-paganini offline, with light streams, and finds its first and last clap on playback.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findClap, LIGHT } from '../support/clap.js';

const root = join(import.meta.dirname, '../..');
const folder = mkdtempSync(join(tmpdir(), 'tutti-bench-'));
const milliseconds = (seconds) => (1000 * seconds).toFixed(3);
try {
  const patch = join(root, 'patches/casa-paganini.patch.json');
  const flags = ['--record', '--offline', '--duration', '3601', '--takes', folder, '--set', 'take.keepsReplay=false'];
  execFileSync(process.execPath, [join(root, 'cli/tutti.js'), 'run', patch, ...flags, ...LIGHT], { stdio: 'pipe' });
  console.log('| Clap at | Stream | Sample period, ms | Error, ms | With no drift correction, ms | Within a period |');
  console.log('|---|---|---|---|---|---|');
  for (const seconds of [2, 3600]) {
    for (const { id, period, error, uncorrected } of await findClap(join(folder, 'take-001'), seconds)) {
      const isWithin = Math.abs(error) <= period;
      const cells = [`${seconds} s`, id, ...[period, error, uncorrected].map(milliseconds), isWithin ? 'yes' : 'NO'];
      console.log(`| ${cells.join(' | ')} |`);
      if (!isWithin) process.exitCode = 1;
    }
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
