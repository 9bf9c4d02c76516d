import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { openFiles } from '../support/open-files.ts';
import { connectPage } from '../support/page-client.js';
import { patchOf } from '../support/patches.ts';
import { freeUdpPort } from '../support/ports.js';
import { expect, QUARTET, test } from './editor.ts';

const RUNS = Number(process.env.TUTTI_SOAK_RUNS ?? 3);
const STEPS_IN_A_RUN = 25;
const RATE = 1000;

type Part = Parameters<typeof patchOf>;

/** Parts that come and go during the recording. Between them they hold files, sockets, threads and processes. */
const partsOn = (port: number, simulatorPort: number): Part[] => [
  [
    {
      reader: ['qualisys.tsv-reader', { file: QUARTET, atEnd: 'loop' }],
      copy: ['qualisys.c3d-writer', { file: 'copy.c3d' }],
    },
    'reader.markers > copy.markers',
  ],
  [{ listen: ['osc.receive', { port }], talk: ['osc.send', { port }] }, 'count.value > talk.value'],
  [{ simulator: ['qualisys.simulator', { port: simulatorPort - 3 }] }],
  [
    { entropy: ['analysis.sample-entropy', { window: 0.1 }], shown: ['view.number'] },
    'count.value > entropy.series',
    'entropy.series > shown.value',
  ],
  [
    { bars: ['video.test-pattern', { videoMode: 'PAL' }], film: ['video.writer', { file: 'film.mkv' }] },
    'bars.video > film.video',
  ],
  [
    { clock: ['audio.clock'], tone: ['audio.tone'], wave: ['audio.wave-writer', { file: 'tone.wav' }] },
    'clock.clock > tone.clock',
    'tone.audio > wave.series',
  ],
  [
    { broken: ['core.formula', { formula: 'a +' }], gone: ['qualisys.c3d-reader', { file: 'gone.c3d' }] },
    'count.value > broken.a',
  ],
];

function heldBy(pid: number) {
  const threads = readdirSync(`/proc/${pid}/task`);
  const opened = openFiles(pid).map((name) => name.replace(/\d+/g, ''));
  return {
    threads: threads.length,
    opened: opened.sort(),
    children: threads.map((thread) => readFileSync(`/proc/${pid}/task/${thread}/children`, 'utf8')).join(''),
  };
}

test('random edits, starts, stops and reloads during a recording lose no sample and leak nothing', async ({
  editor,
  page,
}) => {
  test.setTimeout(RUNS * 60_000);
  await editor.openPatch({});
  page.on('dialog', (dialog) => dialog.accept());
  const { url, pid } = editor.server as { url: string; pid: number };
  const engine = await connectPage(url);
  const parts = partsOn(await freeUdpPort(), await freeUdpPort());
  const reload = () => page.reload().then(() => expect(page.locator('.canvas')).toBeVisible());
  let baseline: unknown;

  for (let run = 0; run <= RUNS; run++) {
    const present = new Set(run === 0 ? parts : []);
    let file = 0;
    const edit = () => {
      const name = `run${run}-${String(file).padStart(3, '0')}.csv`;
      const recording: Part = [
        { count: ['core.counter', { rate: RATE }], save: ['record.csv-writer', { file: name }], plot: ['view.plot'] },
        'count.value > save.series',
        'count.value > plot.series',
      ];
      const all = [recording, ...present];
      return engine.edit(
        patchOf(Object.assign({}, ...all.map(([blocks]) => blocks)), ...all.flatMap(([, ...wires]) => wires)),
      );
    };
    await edit();
    await engine.ask('watch', { watches: [{ key: 'count', port: 'count.value' }] });
    await engine.ask('play');
    // The first run only lets Node start the threads that it keeps.
    const steps =
      run === 0
        ? []
        : fc.sample(fc.tuple(fc.nat(parts.length + 2), fc.nat(120)), { seed: run, numRuns: STEPS_IN_A_RUN });
    for (const [action, milliseconds] of steps) {
      if (action === parts.length) await reload();
      else if (action === parts.length + 1) await engine.ask('pause').then(() => engine.ask('play'));
      else {
        if (action > parts.length) file++;
        else if (!present.delete(parts[action])) present.add(parts[action]);
        await edit();
      }
      await page.waitForTimeout(milliseconds);
    }
    const lastCount = () => engine.frames.flatMap(({ watched }) => watched).at(-1)?.value;
    await expect.poll(() => engine.frames.at(-1)?.transport.elapsed ?? 0).toBeGreaterThan(1);
    await engine.ask('stop');

    const rows = readdirSync(editor.folder)
      .filter((name) => name.startsWith(`run${run}-`))
      .flatMap((name) => readFileSync(join(editor.folder, name), 'utf8').trim().split('\n').slice(1))
      .map((row) => row.split(',').map(Number));
    await expect.poll(lastCount).toBe(rows.length - 1);
    expect(rows.findIndex(([time, value], index) => value !== index || Math.abs(time - index / RATE) > 1e-9)).toBe(-1);

    await page.goto('about:blank');
    const files = () => heldBy(pid).opened.filter((name) => name.includes('tutti-e') || name.endsWith('.tsv'));
    await expect(() => expect(files()).toEqual([])).toPass({ timeout: 15_000 });
    // The server closes the browser's idle connections within about ten seconds.
    await expect(() =>
      expect(heldBy(pid).opened.filter((name) => name.startsWith('socket')).length).toBeLessThanOrEqual(5),
    ).toPass({ timeout: 25_000 });
    baseline ??= heldBy(pid);
    await expect(() => expect(heldBy(pid)).toEqual({ ...(baseline as object), children: '' })).toPass({
      timeout: 15_000,
    });
    await page.goto(url);
  }
});
