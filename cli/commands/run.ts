import type { Command } from 'commander';
import { collect, numberOption } from '../options.ts';
import type { RunFlags } from '../run/open-patch.ts';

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
    .option('--each <folder or file...>', 'run offline on every take in there, and gather the results in one CSV table')
    .option('--reader <id>', 'with --each: the block that reads the takes, if the patch has several')
    .option('--csv <file>', 'with --each: write the table to this file, not to standard output')
    .action(async (path: string, flags: RunFlags, command: Command) => {
      const refuse = (message: string): never => command.error(`error: ${message}`);
      if (flags.each) return (await import('../run/batch.ts')).runBatch(path, flags, refuse);
      if (flags.csv !== undefined || flags.reader !== undefined) refuse('--csv and --reader go with --each.');
      return (await import('../run/run-patch.ts')).runPatch(path, flags, refuse);
    });
}
