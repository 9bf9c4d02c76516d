import { type EdgeProps, getBezierPath, getSmoothStepPath } from '@xyflow/react';
import type { ReactNode } from 'react';
import { splitEndpoint } from '../../engine/patch/document.ts';
import { useReports } from '../engine/stores.ts';
import type { CordEdge } from './elements.ts';

/** From a first port to clear of the top of its block. */
const CLEARANCE = 72;

/** A wire that runs backwards goes round the top of the blocks, where a curve would be hidden behind them. */
function pathOf(ends: EdgeProps<CordEdge>): string {
  const { sourceX, sourceY, targetX, targetY } = ends;
  if (targetX >= sourceX - 20) return getBezierPath(ends)[0];
  const centerY = targetY - sourceY > 2 * CLEARANCE ? targetY - CLEARANCE : Math.min(sourceY, targetY) - CLEARANCE;
  return getSmoothStepPath({ ...ends, centerY, borderRadius: 14, offset: 14 })[0];
}

export function WireEdge(props: EdgeProps<CordEdge>): ReactNode {
  const cord = props.data?.cord;
  const { block, port } = splitEndpoint(cord?.wire.from ?? '');
  const active = useReports(({ reports }) => reports.get(block)?.active?.includes(port));
  const path = pathOf(props);
  return (
    <>
      <path
        d={path}
        className="wire"
        data-type={cord?.type}
        data-active={(active && !cord?.fault) || undefined}
        data-faulty={cord?.fault ? true : undefined}
      />
      <path d={path} className="wire-reach" />
    </>
  );
}
