import { closeSync, writeFileSync } from 'node:fs';
import { extname } from 'node:path';
import { createNewFile } from '../../blocks/common/new-file.ts';
import { fileError } from '../../engine/files/file-errors.ts';
import { type OutputSpec, type Patch, UserError } from '../../engine/index.ts';
import { splitEndpoint } from '../../engine/patch/document.ts';
import { Run } from '../../engine/run/run.ts';
import { type Progress, progressBar } from '../progress.ts';
import { findSource, patchForTake, readersFor } from './batch-patch.ts';
import { type OpenPatch, openPatch, type RunFlags } from './open-patch.ts';
import type { RefuseUsage } from './overrides.ts';
import { findTakes, type Take } from './takes.ts';
import { Spool, TIDY_HEADER, tidyTap, UNTIDY_TYPES } from './tidy.ts';
import { eventWriter, watchRun } from './watch.ts';

const SHOWN_AS_NUMBERS = ['view.plot', 'view.number', 'view.matrix', 'view.leaders'];

interface Destination {
  readonly name: string;
  /** Resolves to false once nobody reads any more. */
  write(data: string | Uint8Array): Promise<boolean>;
  close(): void;
}

const say = (message: string): void => console.error(`tutti: ${message}`);
const kindOf = (path: string): string => extname(path).slice(1).toLowerCase();

function openDestination(wanted: string | undefined): Destination {
  if (wanted === undefined) {
    const write: Destination['write'] = (data) =>
      new Promise((resolve) => process.stdout.write(data, (error) => resolve(!error)));
    return { name: 'standard output', write, close() {} };
  }
  const { path, descriptor } = createNewFile(wanted, false, { warn: say });
  return {
    name: path,
    async write(data) {
      try {
        writeFileSync(descriptor, data);
        return true;
      } catch (error) {
        throw fileError('write', path, error);
      }
    },
    close: () => closeSync(descriptor),
  };
}

/** The outputs named by `--print`, or else those that the patch shows as numbers. */
function resultOutputs(
  { patch, catalogue }: OpenPatch,
  printed: readonly string[] | undefined,
  refuse: RefuseUsage,
): Map<string, string> {
  const typeOf = (endpoint: string): string =>
    patch.blocks.find(({ id }) => id === splitEndpoint(endpoint).block)?.type ?? '';
  const specOf = (endpoint: string): OutputSpec | undefined =>
    catalogue.get(typeOf(endpoint))?.outputs.find(({ id }) => id === splitEndpoint(endpoint).port);
  const endpoints =
    printed ?? patch.wires.filter(({ to }) => SHOWN_AS_NUMBERS.includes(typeOf(to))).map(({ from }) => from);
  const untidy = endpoints.find((endpoint) => UNTIDY_TYPES.includes(specOf(endpoint)?.type ?? 'any'));
  if (untidy) refuse(`--print ${untidy}: that does not fit in a table. Name an output with numbers, text or markers.`);
  if (endpoints.length === 0 && !patch.blocks.some(({ type }) => catalogue.get(type)?.writer))
    refuse('--each: the patch shows no numbers and writes no file. Name the outputs to collect with --print.');
  return new Map(endpoints.map((endpoint) => [endpoint, specOf(endpoint)?.unit ?? '']));
}

/** Runs a patch offline on many takes, one after another, into one table. */
export async function runBatch(path: string, flags: RunFlags, refuse: RefuseUsage): Promise<void> {
  const opened = await openPatch(path, flags, refuse);
  if (!opened) return;
  const source = findSource(opened, flags.reader, refuse);
  const outputs = resultOutputs(opened, flags.print, refuse);
  const readers = readersFor(opened, source, [...outputs.keys()]);
  const [usualReader] = readers.values();
  if (!usualReader) refuse(`--each: no reader can stand in for the block "${source.id}".`);
  const takes = findTakes(
    flags.each ?? [],
    (file) => readers.has(kindOf(file)),
    (message) => {
      say(message);
      process.exitCode = 1;
    },
  );
  if (takes.length === 0)
    throw new UserError(
      `There is no ${[...readers.keys()].map((kind) => `.${kind}`).join(' or ')} file in ${flags.each?.join(', ')}.`,
    );

  const destination = openDestination(flags.csv);
  const spool = new Spool();
  const runTake = async (take: Take, patch: Patch, progress: Progress): Promise<'done' | 'failed' | 'interrupted'> => {
    const prefix = `tutti: ${take.name}`;
    const run = new Run({
      ...opened,
      patch,
      offline: true,
      duration: flags.duration,
      onEvent: eventWriter(progress, prefix),
    });
    spool.clear();
    for (const [endpoint, unit] of outputs)
      run.tap(
        endpoint,
        tidyTap(take.name, endpoint, unit, (lines) => spool.write(lines)),
      );
    const { interrupted } = await watchRun(run, progress, prefix);
    if (interrupted || run.failed) return interrupted ? 'interrupted' : 'failed';
    for await (const chunk of spool.read()) if (!(await destination.write(chunk))) return 'interrupted';
    if (spool.bytes === 0 && outputs.size > 0) say(`${take.name}: warning: it gave no results.`);
    return 'done';
  };

  const failed: string[] = [];
  let done = 0;
  try {
    await destination.write(TIDY_HEADER);
    for (const [index, take] of takes.entries()) {
      const label = `${index + 1}/${takes.length} ${take.name}`;
      const patch = patchForTake(opened, source, readers.get(kindOf(take.path)) ?? usualReader, take);
      const outcome = await runTake(take, patch, progressBar(label));
      say(`${label}: ${outcome}`);
      if (outcome === 'interrupted') break;
      if (outcome === 'failed') failed.push(take.name);
      else done++;
    }
  } finally {
    spool.remove();
    destination.close();
  }
  say(
    `${done} of ${takes.length} takes went to ${destination.name}.${failed.length > 0 ? ` Left out: ${failed.join(', ')}.` : ''}`,
  );
  if (done < takes.length) process.exitCode = 1;
}
