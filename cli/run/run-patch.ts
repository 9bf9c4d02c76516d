import { Run } from '../../engine/run/run.ts';
import { progressBar } from '../progress.ts';
import { openPatch, type RunFlags } from './open-patch.ts';
import type { RefuseUsage } from './overrides.ts';
import { printOutputs } from './printer.ts';
import { eventWriter, watchRun } from './watch.ts';

export async function runPatch(path: string, flags: RunFlags, refuse: RefuseUsage): Promise<void> {
  const opened = await openPatch(path, flags, refuse);
  if (!opened) return;
  const printsToTerminal = flags.print && process.stdout.isTTY;
  const progress = printsToTerminal ? { update() {}, clear() {} } : progressBar(path);
  const run = new Run({ ...opened, offline: flags.offline, duration: flags.duration, onEvent: eventWriter(progress) });
  const flushPrinted = printOutputs(run, flags.print ?? []);
  await watchRun(run, progress);
  flushPrinted();
  if (run.failed) process.exitCode = 1;
}
