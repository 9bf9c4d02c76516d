import type { Command } from 'commander';
import { UserError } from '../../engine/errors.ts';
import { loadFolder } from '../modules.ts';
import { numberOption } from '../options.ts';

/** Each file in `cli/info` exports one of these. */
interface Format {
  recognises(head: Uint8Array): boolean;
  describe(path: string, options: { frame?: number }): Promise<{ json: unknown; lines: string[] }>;
}

export function register(program: Command): void {
  program
    .command('info')
    .description('say what a recording holds')
    .argument('<file>', 'a TSV, C3D, CSV or wave file')
    .option('--json', 'print one JSON object')
    .option('--frame <index>', 'add one frame, counted from 0', numberOption(0, Number.MAX_SAFE_INTEGER, true))
    .action(async (path: string, flags: { json?: boolean; frame?: number }) => {
      const { readHead } = await import('../../blocks/record/table/text-file.ts');
      const head = readHead(path);
      const format = (await loadFolder<Format>('info')).find((candidate) => candidate.recognises(head));
      if (!format) {
        const { refuseUnlessText } = await import('../../blocks/record/table/other-kinds.ts');
        const known = 'a TSV, C3D, CSV or wave file';
        refuseUnlessText(path, head, known);
        throw new UserError(`${path}, line 1: this is not ${known}: it has no Qualisys header and no rows of numbers.`);
      }
      const { json, lines } = await format.describe(path, { frame: flags.frame });
      console.log(flags.json ? JSON.stringify(json) : lines.join('\n'));
    });
}
