import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import type { EditorOptions } from '../cli/editor/flags.ts';

/** Reads the app's command line, which may also hold Chromium's own switches. */
export function readArguments(argv: readonly string[], folder: string, isPackaged: boolean): EditorOptions {
  const options = { host: { type: 'string' }, port: { type: 'string' } } as const;
  const { values, positionals } = parseArgs({ args: argv.slice(1), options, strict: false, allowPositionals: true });
  // From a checkout, the first one is the app's own folder.
  const file = positionals.slice(isPackaged ? 0 : 1).at(-1);
  return {
    file: file && resolve(folder, file),
    host: typeof values.host === 'string' ? values.host : '127.0.0.1',
    port: Number(values.port) || 0,
  };
}
