import type { Command } from 'commander';
import { collect, numberOption } from '../options.ts';
import type { RunFlags } from '../run/run-patch.ts';

const LONGEST_RUN_SECONDS = 100 * 86400;

export function register(program: Command): void {
  program
    .command('run')
    .description('run a patch with no window, until its sources end')
    .argument('<patch>')
    .option('--offline', 'run as fast as possible, with the same result every time')
    .option('--duration <seconds>', 'stop after this long', numberOption(0, LONGEST_RUN_SECONDS))
    .option('--set <id.param=value>', 'set a parameter; a file is taken from the current folder', collect)
    .option('--print <id.output>', 'write each value of an output as a line of JSON', collect)
    .action(async (path: string, flags: RunFlags, command: Command) => {
      const { runPatch } = await import('../run/run-patch.ts');
      await runPatch(path, flags, (message) => command.error(`error: ${message}`));
    });
}
