import type { ReactNode } from 'react';
import { paramValue } from '../../engine/block/params.ts';
import { currentCatalogue, useReports } from '../engine/stores.ts';
import { totalLosses, useWorstProblem } from '../problems/problems.ts';
import { baseName, IDLE_WRITER } from '../shell/format.ts';
import { INLINE_PARAMS } from './arrange.ts';
import type { Card } from './cards.ts';

/** What a block is set to, in a few words: its file, or else the first setting that tells it from others. */
function settingOf({ block, kind, members }: Card): string {
  if (kind === 'subpatch') return `${members.length - 1} inside · double-click`;
  const info = block && currentCatalogue().get(block.type);
  if (!block || !info) return '';
  if (block.bypassed) return 'Bypassed';
  const telling = info.params.filter(
    (spec) =>
      spec.kind !== 'bool' &&
      !('secret' in spec) &&
      (['name', 'formula'].includes(spec.id) || block.params?.[spec.id] !== undefined),
  );
  const spec = info.params.find(({ id }) => id === 'file') ?? telling[0];
  if (!spec || INLINE_PARAMS.has(block.type)) return block.title ? info.title : '';
  const value = paramValue(info, block.params, spec.id);
  if (spec.kind === 'file') return baseName(String(value)) || (info.writer ? IDLE_WRITER : 'No file');
  if (spec.kind === 'choice') return spec.options.find(({ id }) => id === value)?.title ?? '';
  if (Array.isArray(value)) return value.join(', ');
  return spec.kind === 'number' ? `${spec.title} ${value} ${spec.unit ?? ''}` : String(value ?? '');
}

/** The foot of a block: what it is doing, its load and losses, and beneath it anything that is wrong. */
export function CardStatus({ card }: { card: Card }): ReactNode {
  const text = useReports(({ reports }) => reports.get(card.id)?.text);
  const load = useReports(({ reports }) => card.members.reduce((sum, id) => sum + (reports.get(id)?.load ?? 0), 0));
  const lost = useReports(({ reports }) => card.members.reduce((sum, id) => sum + totalLosses(reports.get(id)), 0));
  const problem = useWorstProblem(card.members);
  const line = text || settingOf(card);
  return (
    <>
      <div className="card-status" data-severity={problem?.severity}>
        <span title={line}>{line}</span>
        {load > 0 && <span title="Share of one processor core">{load}%</span>}
        {lost > 0 && <span className="card-losses">{lost} lost</span>}
      </div>
      {problem && problem.severity !== 'hint' && (
        <div className="card-problem" data-severity={problem.severity} title={problem.message}>
          <span>{problem.message}</span>
        </div>
      )}
    </>
  );
}
