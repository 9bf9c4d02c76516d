import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const TUTTI = join(import.meta.dirname, '../../cli/tutti.js');

export const TAKE_PATCH = {
  version: 1,
  blocks: [
    { id: 'count', type: 'core.counter', params: { rate: 50 } },
    { id: 'table', type: 'record.csv-writer' },
    { id: 'clock', type: 'audio.clock', params: { sampleRate: 8000 } },
    { id: 'tone', type: 'audio.tone' },
    { id: 'sound', type: 'audio.wave-writer' },
    { id: 'players', type: 'mocap.synthetic-quartet' },
    { id: 'heads', type: 'mocap.select', params: { labels: ['*HEAD*'] } },
    { id: 'body', type: 'qualisys.tsv-writer' },
  ],
  wires: [
    { from: 'count.value', to: 'table.series' },
    { from: 'clock.clock', to: 'tone.clock' },
    { from: 'tone.audio', to: 'sound.series' },
    { from: 'players.markers', to: 'heads.markers' },
    { from: 'heads.markers', to: 'body.markers' },
  ],
};

let files;

/** The files of a short synthetic take, by name. */
export function takeFiles() {
  if (files) return files;
  const cwd = mkdtempSync(join(tmpdir(), 'tutti-test-'));
  try {
    writeFileSync(join(cwd, 'a.patch.json'), JSON.stringify(TAKE_PATCH));
    const flags = ['--offline', '--record', '--duration', '0.1'];
    execFileSync(process.execPath, [TUTTI, 'run', 'a.patch.json', ...flags], { cwd, stdio: 'pipe' });
    const take = join(cwd, 'takes/take-001');
    files = Object.fromEntries(readdirSync(take).map((name) => [name, readFileSync(join(take, name))]));
    return files;
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
