import type { Command } from 'commander';
import { firstSentence } from '../../engine/block/declaration.ts';

async function listBlocks(options: { json?: boolean; schema?: boolean }): Promise<void> {
  const { loadCatalogue } = await import('../../blocks/catalogue.ts');
  const { describeBlock } = await import('../../engine/block/define.ts');
  const { patchJsonSchema } = await import('../../engine/patch/json-schema.ts');
  const blocks = [...(await loadCatalogue()).values()].map(describeBlock);
  if (options.json || options.schema) {
    console.log(JSON.stringify(options.schema ? patchJsonSchema(blocks) : blocks, null, 2));
    return;
  }
  const width = Math.max(...blocks.map(({ type }) => type.length));
  for (const { type, help } of blocks) console.log(`${type.padEnd(width)}  ${firstSentence(help)}`);
}

export function register(program: Command): void {
  program
    .command('blocks')
    .description('list the blocks')
    .option('--json', 'with every port and parameter, as JSON')
    .option('--schema', 'print the JSON Schema of a patch file instead')
    .action(listBlocks);
}
