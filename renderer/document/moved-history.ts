import type { Catalogue } from '../../engine/block/declaration.ts';
import type { Patch } from '../../engine/patch/document.ts';
import { mapFileParams } from '../../engine/patch/file-params.ts';
import type { History } from './history.ts';

const IS_ABSOLUTE = /^(?:[\\/]|[a-z]:)/i;

function pathsIn(patch: Patch, catalogue: Catalogue): string[] {
  const paths: string[] = [];
  mapFileParams(patch, catalogue, (stored, { access }) => {
    paths.push(`${access} ${stored}`);
    return stored;
  });
  return paths;
}

/** The history of a patch that was saved as `moved` in another folder, from which `wayBack` leads to its old one. */
export function movedHistory(
  history: History<Patch>,
  moved: Patch,
  wayBack: string,
  catalogue: Catalogue,
): History<Patch> {
  const rewritten = pathsIn(moved, catalogue);
  const known = new Map(pathsIn(history.present, catalogue).map((path, at) => [path, rewritten[at]]));
  const move = (state: Patch): Patch =>
    mapFileParams(
      state,
      catalogue,
      (stored, { access }) =>
        known.get(`${access} ${stored}`)?.slice(access.length + 1) ??
        (IS_ABSOLUTE.test(stored) ? stored : `${wayBack}/${stored}`),
    );
  return { present: moved, past: history.past.map(move), future: history.future.map(move) };
}
