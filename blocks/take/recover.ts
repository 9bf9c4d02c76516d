import {
  closeSync,
  fstatSync,
  ftruncateSync,
  openSync,
  readdirSync,
  readSync,
  rmSync,
  statSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileError } from '../../engine/files/file-errors.ts';
import { LIMITS, UserError } from '../../engine/index.ts';
import { stampAt } from '../../engine/take/clock-fit.ts';
import { frameRateOfTake, labelOfMaster, MANIFEST_NAME, type Stream } from '../../engine/take/manifest.ts';
import { pathOfFile, readManifest, writeManifest } from '../../engine/take/manifest-file.ts';
import { endOf, withStream } from './play/open-stream.ts';
import { openPart } from './play/parts.ts';
import { SPARE_NAME, safeName } from './take-folder.ts';

/** A take in progress saves its manifest several times in this long. */
const QUIET_MILLISECONDS = 2000;
const HEAD_BYTES = 4096;
const isText = (path: string): boolean => /\.(tsv|csv)$/.test(path);

function editFile(path: string, edit: (descriptor: number) => void): void {
  try {
    const descriptor = openSync(path, 'r+');
    try {
      edit(descriptor);
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    throw fileError('write', path, error);
  }
}

/** Half a row could pass for a whole one with a wrong last number. */
function dropCutRow(descriptor: number): void {
  const { size } = fstatSync(descriptor);
  const tail = Buffer.alloc(Math.min(size, LIMITS.lineBytes));
  readSync(descriptor, tail, 0, tail.length, size - tail.length);
  const whole = tail.lastIndexOf('\n') + 1;
  if (whole > 0) ftruncateSync(descriptor, size - tail.length + whole);
}

/** The header keeps its length: the zero that ends TIME_STAMP gives up a decimal for each digit that the count gains. */
function stateRows(descriptor: number, rows: number): void {
  const head = Buffer.alloc(HEAD_BYTES);
  readSync(descriptor, head, 0, HEAD_BYTES, 0);
  const match = /^(.*?NO_OF_(?:FRAMES|SAMPLES)\t)\d+(\n.*?TIME_STAMP\t[^\n]*\t0\.)0+/s.exec(head.toString('latin1'));
  const text = match && `${match[1]}${rows}${match[2]}`;
  if (text && text.length < match[0].length) writeSync(descriptor, text.padEnd(match[0].length, '0'), 0, 'latin1');
}

/** A file that does not open is left as it is, for the report to name. */
async function mendFile(path: string, kind: Stream['kind']): Promise<void> {
  try {
    if (isText(path)) editFile(path, dropCutRow);
    const part = await openPart(kind, [path]);
    part.close();
    if (path.endsWith('.tsv')) editFile(path, (descriptor) => stateRows(descriptor, part.count));
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
  }
}

/**
 * Mends a take that was interrupted: its text files end on a whole row, and the manifest tells what the files hold.
 * No sample is removed. Returns false if the take had ended properly.
 */
export async function recoverTake(path: string): Promise<boolean> {
  const { folder, manifest } = readManifest(path);
  if (manifest.state !== 'recording') return false;
  const savedAt = (): number => statSync(join(folder, MANIFEST_NAME)).mtimeMs;
  const before = savedAt();
  await sleep(Math.min(QUIET_MILLISECONDS, Math.max(0, before + QUIET_MILLISECONDS - Date.now())));
  if (savedAt() !== before) throw new UserError(`${manifest.name} is still being recorded. Stop it first.`);

  const names = readdirSync(folder);
  for (const stream of manifest.streams.filter(({ station }) => station === manifest.station)) {
    const { fit } = stream.clock;
    const unlisted = names.find(
      (name) => name.replace(/\.(tsv|csv|c3d|wav|mov|mkv)$/, '/') === `${safeName(stream.id, 'stream')}/`,
    );
    if (stream.files.length === 0 && unlisted) {
      stream.files.push({ path: unlisted, start: stream.firstStamp ?? stampAt(fit, manifest.start) });
      const message = `${unlisted} began just before the interruption, so its start time is an estimate.`;
      manifest.events.push({ time: manifest.start, kind: 'warning', block: stream.id, message });
    }
    for (const file of stream.files) await mendFile(pathOfFile(folder, stream, file), stream.kind);
    await withStream(folder, stream, ({ parts, count }) => {
      const last = parts.at(-1);
      if (!last) return;
      stream.count = count;
      stream.firstStamp ??= parts[0].stampOf(0);
      stream.startTimecode ??= labelOfMaster(parts[0].timeOf(0), frameRateOfTake(manifest));
      stream.lastStamp = last.stampOf(last.count - 1);
      manifest.end = Math.max(manifest.end, endOf(last));
    });
  }
  await writeManifest(folder, { ...manifest, state: 'recovered' });
  for (const name of names) if (name === SPARE_NAME || /^take\.json\.\d+$/.test(name)) rmSync(join(folder, name));
  return true;
}
