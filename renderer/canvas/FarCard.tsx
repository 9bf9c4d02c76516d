import { Handle, type NodeProps, Position } from '@xyflow/react';
import type { CSSProperties, ReactNode } from 'react';
import { familyOf } from '../library/families.ts';
import { useWorstProblem } from '../problems/problems.ts';
import { boxOf, FIRST_PORT_OFFSET, PORT_SPACING } from './arrange.ts';
import type { CardNode } from './elements.ts';
import { usePortMeasuring } from './port-measuring.ts';

/** A block from too far to read: a coloured box, with just the ports that its wires need. */
export function FarCard({ data: { card } }: NodeProps<CardNode>): ReactNode {
  const { width, height } = boxOf(card);
  const problem = useWorstProblem(card.members);
  usePortMeasuring(card);
  return (
    <div
      className="far-card"
      title={card.title}
      data-severity={problem?.severity}
      style={{ width, height, '--family': familyOf(card.block?.type ?? '').color } as CSSProperties}
    >
      {(['in', 'out'] as const).flatMap((side) =>
        card.ports[side].map(({ endpoint }, row) => (
          <Handle
            key={side + endpoint}
            id={endpoint}
            type={side === 'in' ? 'target' : 'source'}
            position={side === 'in' ? Position.Left : Position.Right}
            style={{ top: FIRST_PORT_OFFSET + row * PORT_SPACING }}
          />
        )),
      )}
    </div>
  );
}
