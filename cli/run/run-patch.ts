import { dirname, resolve } from 'node:path';
import { loadCatalogue } from '../../blocks/catalogue.ts';
import type { RunEvent } from '../../engine/block/status.ts';
import { readPatchFile } from '../../engine/files/patch-file.ts';
import { analysePatch } from '../../engine/patch/analyse.ts';
import { Run } from '../../engine/run/run.ts';
import { describeFaults } from '../faults.ts';
import { progressBar } from '../progress.ts';
import { onInterrupt } from '../signals.ts';
import { applySetting, checkPrinted, type RefuseUsage } from './overrides.ts';
import { printOutputs } from './printer.ts';

export interface RunFlags {
  offline?: boolean;
  duration?: number;
  set?: string[];
  print?: string[];
}

const EVENT_PREFIXES: Record<RunEvent['kind'], string> = {
  error: 'failed',
  alarm: 'ALARM',
  warning: 'warning',
  loss: 'losing',
};
const PROGRESS_MILLISECONDS = 250;

function reportLosses(run: Run): void {
  for (const { id, status } of run.nodes.values()) {
    for (const [what, count] of Object.entries(status.losses ?? {}))
      console.error(`tutti: block "${id}": ${count} ${what}`);
  }
}

export async function runPatch(path: string, flags: RunFlags, refuse: RefuseUsage): Promise<void> {
  const catalogue = await loadCatalogue();
  const folder = dirname(resolve(path));
  const { patch: stored, text } = readPatchFile(path);
  const patch = (flags.set ?? []).reduce(
    (sofar, setting) => applySetting(sofar, catalogue, folder, setting, refuse),
    stored,
  );
  for (const endpoint of flags.print ?? []) checkPrinted(patch, catalogue, endpoint, refuse);

  const { faults } = analysePatch(patch, catalogue);
  for (const line of describeFaults(path, text, faults)) console.error(`tutti: ${line}`);
  if (patch.blocks.some(({ type }) => !catalogue.has(type))) process.exitCode = 1;
  // Better to hear of a bad wire or value before a take than after it.
  if (faults.some(({ kind }) => kind === 'wire' || kind === 'param')) {
    process.exitCode = 1;
    return;
  }

  const progress = progressBar(path);
  const run = new Run({
    patch,
    catalogue,
    folder,
    offline: flags.offline,
    duration: flags.duration,
    onEvent({ kind, block, message }) {
      progress.clear();
      console.error(`tutti: block "${block}": ${EVENT_PREFIXES[kind]}: ${message}`);
    },
  });
  const flushPrinted = printOutputs(run, flags.print ?? []);
  const restoreSignals = onInterrupt(() => void run.stop());
  const printsToTerminal = flags.print && process.stdout.isTTY;
  const timer = setInterval(() => {
    const fraction = printsToTerminal ? undefined : run.progress;
    if (fraction !== undefined) progress.update(fraction);
  }, PROGRESS_MILLISECONDS);
  await run.start();
  await run.done;
  clearInterval(timer);
  progress.clear();
  flushPrinted();
  restoreSignals();
  reportLosses(run);
  if (run.failed) process.exitCode = 1;
}
