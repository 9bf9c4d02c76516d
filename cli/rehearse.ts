import { builtInBlocks } from '../blocks/index.ts';
import { type BlockDefinition, catalogueOf, type Patch } from '../engine/index.ts';
import type { Fault } from '../engine/patch/fault.ts';
import { Run } from '../engine/run/run.ts';

/** It is created, which tries its settings together, but never started, so it opens no device and writes no file. */
const idle = (own: BlockDefinition): BlockDefinition => ({
  ...own,
  liveOnly: false,
  create(context) {
    own.create(context);
    return {};
  },
});

/** What Tutti's own blocks say against their settings, such as a timecode that their frame rate lacks. */
export async function rehearse(patch: Patch, folder: string): Promise<Fault[]> {
  const run = new Run({ patch, catalogue: catalogueOf(builtInBlocks.map(idle)), folder, offline: true });
  await run.start();
  await run.done;
  return patch.blocks.flatMap(({ id }, index): Fault[] => {
    const message = run.nodes.get(id)?.status.error;
    return message ? [{ kind: 'param', message, block: id, path: ['blocks', index] }] : [];
  });
}
