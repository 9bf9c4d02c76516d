import { type EdgeProps, getBezierPath } from '@xyflow/react';
import type { ReactNode } from 'react';
import { splitEndpoint } from '../../engine/patch/document.ts';
import { useReports } from '../engine/stores.ts';
import type { CordEdge } from './elements.ts';

export function WireEdge(props: EdgeProps<CordEdge>): ReactNode {
  const cord = props.data?.cord;
  const { block, port } = splitEndpoint(cord?.wire.from ?? '');
  const active = useReports(({ reports }) => reports.get(block)?.active?.includes(port));
  const [path] = getBezierPath(props);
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
