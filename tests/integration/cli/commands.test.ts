import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { builtInBlocks } from '../../../blocks/index.ts';
import { parsePatch } from '../../../engine/patch/parse.ts';
import { serializePatch } from '../../../engine/patch/serialize.ts';
import { jsonLines, startTutti, tutti } from '../../support/cli.ts';
import { patchOf } from '../../support/patches.ts';
import { scratchFile, scratchFolder } from '../../support/scratch.ts';
import { ROOT, sharedPath, sharedTest } from '../../support/shared.ts';

const patchFile = (...args: Parameters<typeof patchOf>) =>
  scratchFile('test.patch.json', serializePatch(patchOf(...args)));
const SHIPPED = readdirSync(join(ROOT, 'patches'))
  .filter((name) => name.endsWith('.patch.json'))
  .map((name) => join(ROOT, 'patches', name));

sharedTest('two offline runs print identical bytes, and a live run prints the same', async () => {
  const patch = patchFile(
    {
      reader: ['qualisys.tsv-reader'],
      speed: ['mocap.speed'],
      count: ['core.counter', { rate: 33 }],
      sum: ['core.add'],
    },
    'reader.markers > speed.markers',
    'speed.value > sum.a',
    'count.value > sum.b',
  );
  const args = [
    'run',
    patch,
    '--duration',
    '1',
    '--set',
    `reader.file=${sharedPath('data/mocap/tsv/casapaganini2015_smpte.tsv')}`,
  ];
  const printed = ['reader.markers', 'reader.smpte', 'sum.value'].flatMap((port) => ['--print', port]);
  const [first, second, live] = await Promise.all(
    [['--offline'], ['--offline'], []].map((flags) => tutti(...args, ...printed, ...flags)),
  );
  expect([first.status, second.stdout === first.stdout, live.stdout === first.stdout]).toEqual([0, true, true]);
  const lines = jsonLines(first.stdout);
  expect(lines.filter(({ port }) => port === 'reader.markers')).toHaveLength(100);
  expect(lines.find(({ port }) => port === 'reader.smpte')).toEqual({
    port: 'reader.smpte',
    time: 2.12,
    value: { seconds: 5764.57, timecode: '01:36:04:14' },
  });
  expect(lines[0].value.positions[0]).toEqual([-1280.662, -78.035, 1392.36]);
});

test.each(['SIGINT', 'SIGTERM'] as const)('%s ends a run with every value in its file', async (signal) => {
  const patch = patchFile(
    { count: ['core.counter', { rate: 1000 }], save: ['record.csv-writer', { file: 'out.csv' }] },
    'count.value > save.series',
  );
  const { child, output, exited } = startTutti(['run', patch, '--print', 'count.value']);
  await expect.poll(() => output.stdout.length).toBeGreaterThan(5000);
  child.kill(signal);
  const { status, stdout } = await exited;
  expect([
    status,
    readFileSync(join(dirname(patch), 'out.csv'), 'utf8')
      .trim()
      .split('\n').length - 1,
  ]).toEqual([0, jsonLines(stdout).length]);
});

test('a failed block gives one message and status 1, and the rest is still printed', async () => {
  const patch = patchFile({ reader: ['qualisys.tsv-reader', { file: 'gone.tsv' }], count: ['core.counter'] });
  const { status, stdout, stderr } = await tutti(
    'run',
    patch,
    '--offline',
    '--duration',
    '0.2',
    '--print',
    'count.value',
  );
  expect([status, jsonLines(stdout).length]).toEqual([1, 2]);
  expect(stderr).toMatch(/^tutti: block "reader": failed: Cannot read .*gone\.tsv: there is no such file[^\n]*\n$/);
});

test('check reports every fault with its line, and run refuses a bad wire', async () => {
  const patch = patchFile(
    { reader: ['qualisys.tsv-reader', { file: 'gone.tsv', speed: -1 }], add: ['core.add'], odd: ['core.ad'] },
    'reader.markers > add.a',
  );
  const { status, stderr } = await tutti('check', patch, scratchFile('cut.patch.json', '{"version": 1, "blo'));
  expect(status).toBe(1);
  expect(stderr.trim().split('\n')).toEqual([
    expect.stringMatching(/line 4, .*"reader": Speed must be a number from/),
    expect.stringMatching(/line 6, .*Did you mean "core.add"/),
    expect.stringMatching(/line 9, .*gives markers, but add.a takes a number/),
    expect.stringMatching(/line 4, .*gone\.tsv/),
    expect.stringMatching(/cut\.patch\.json, line 1, .*cut off/),
  ]);
  expect((await tutti('run', patch)).status).toBe(1);
});

test('check finds settings that only the block can judge', async () => {
  const patch = patchFile({
    code: ['timecode.generator', { start: '00:01:00;00', frameRate: '29.97df' }],
    band: ['analysis.butterworth', { type: 'bandpass', cutoff: 30, upper: 20 }],
    sum: ['core.formula', { formula: 'a+*' }],
    save: ['qualisys.tsv-writer', { labelsMode: 'custom' }],
  });
  const { status, stderr } = await tutti('check', patch);
  expect([status, stderr.match(/(?<=\d: block ")\w+/g)]).toEqual([1, ['code', 'band', 'sum', 'save']]);
});

test('check writes no file and leaves nothing running, whatever the blocks', async () => {
  const blocks = builtInBlocks.map(({ type, writer }, at) => [`b${at}`, [type, writer ? { file: `${at}.mkv` } : {}]]);
  const patch = patchFile(Object.fromEntries(blocks));
  const { status, stderr } = await tutti('check', patch);
  expect([status, readdirSync(dirname(patch))]).toEqual([1, [basename(patch)]]);
  expect(
    stderr.split('\n').filter((line) => line && !/Nothing is wired|No file is chosen|No NATS server/.test(line)),
  ).toEqual([]);
});

test('wrong usage exits with 2, and a file that is no patch with 1, with no stack', async () => {
  const patch = patchFile({ count: ['core.counter'] });
  const usages = [
    ['run'],
    ['runn'],
    ['run', patch, '--duration', 'x'],
    ['run', patch, '--set', 'count.rate=fast'],
    ['run', patch, '--print', 'count.nope'],
  ];
  const failures = [
    ['run', scratchFolder()],
    ['serve', scratchFile('a.tsv', '\0\0\0\0')],
    [join(scratchFolder(), 'gone.c3d')],
  ];
  const results = await Promise.all([...usages, ...failures].map((args) => tutti(...args)));
  expect(results.map(({ status }) => status)).toEqual([2, 2, 2, 2, 2, 1, 1, 1]);
  for (const { stdout, stderr } of results) expect([stdout, stderr.trim().split('\n').length]).toEqual(['', 1]);
});

test('the catalogue lists ids, and every shipped patch is sound, canonical and fits the JSON Schema', async () => {
  const blocks = JSON.parse((await tutti('blocks', '--json')).stdout);
  expect(blocks.find(({ type }) => type === 'core.add')).toMatchObject({
    title: 'Add',
    inputs: [{ id: 'a' }],
    outputs: [{ id: 'value' }],
    params: [{ id: 'b' }],
  });
  expect(await tutti('check', ...SHIPPED)).toMatchObject({ status: 0, stderr: '' });
  const fitsSchema = new Ajv({ strict: false }).compile(JSON.parse((await tutti('blocks', '--schema')).stdout));
  for (const text of SHIPPED.map((path) => readFileSync(path, 'utf8'))) {
    expect([serializePatch(parsePatch(text, 'a')), fitsSchema(JSON.parse(text))]).toEqual([text, true]);
  }
  expect(fitsSchema(patchOf({ count: ['core.counter', { rate: 'fast' }] }))).toBe(false);
});
