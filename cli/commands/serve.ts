import type { Command } from 'commander';
import { type EditorOptions, withEditorFlags } from '../editor/flags.ts';

export function register(program: Command): void {
  withEditorFlags(program.command('serve'))
    .description("run the engine and the editor with no window, and print the editor's address")
    .action(async (file: string | undefined, flags: EditorOptions) => {
      const { serveEditor } = await import('../editor/serve.ts');
      await serveEditor({ ...flags, file });
    });
}
