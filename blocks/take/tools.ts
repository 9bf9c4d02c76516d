import { dirname } from 'node:path';
import { resolveStoredPath } from '../../engine/files/patch-file.ts';
import type { BlockDefinition, Catalogue, Patch } from '../../engine/index.ts';
import { TAKE_READER } from '../../engine/protocol/takes.ts';
import type { TakeTools } from '../../engine/server/takes.ts';
import { exportTake } from './export/export.ts';
import { listTakes } from './list.ts';
import { TAKE_TYPE } from './plan.ts';
import { timelineOf } from './play/timeline.ts';
import { recorderOf } from './recorder.ts';
import { recoverTake } from './recover.ts';
import { replayOf } from './replay/replay.ts';
import { takesFolderOf } from './take-folder.ts';
import { verifyTake } from './verify.ts';

/** A path that the first block of this type holds. */
function pathIn({ blocks }: Patch, folder: string, type: string, param: string): string | undefined {
  const stored = blocks.find((block) => block.type === type && !block.bypassed)?.params?.[param];
  return typeof stored === 'string' && stored !== '' ? resolveStoredPath(folder, stored) : undefined;
}

export function takeTools(catalogue: Catalogue<BlockDefinition>): TakeTools {
  return {
    recorderOf,
    replayOf,
    verify: verifyTake,
    recover: recoverTake,
    list(patch, patchFolder) {
      const played = pathIn(patch, patchFolder, TAKE_READER, 'file');
      const chosen = pathIn(patch, patchFolder, TAKE_TYPE, 'folder') ?? (played && dirname(dirname(played)));
      const folder = takesFolderOf(patchFolder, chosen);
      return { folder, takes: listTakes(folder) };
    },
    async timeline(patch, folder) {
      const played = pathIn(patch, folder, TAKE_READER, 'file');
      return played === undefined ? undefined : timelineOf(played);
    },
    async export(request) {
      const warnings: string[] = [];
      const written = await exportTake(request, catalogue, {
        warn: (message) => warnings.push(message),
        progress() {},
      });
      return { written, warnings };
    },
  };
}
