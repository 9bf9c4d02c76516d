import { Handle, type NodeProps, Position } from '@xyflow/react';
import { type CSSProperties, memo, type ReactNode } from 'react';
import { SUBPATCH_TYPE } from '../../engine/patch/document.ts';
import { PORT_TYPE_NAMES } from '../../engine/values/types.ts';
import { currentCatalogue } from '../engine/stores.ts';
import { ParamControl } from '../inspector/ParamControl.tsx';
import { familyOf, UNKNOWN_FAMILY } from '../library/families.ts';
import { suitsEnd } from './actions.ts';
import { INLINE_PARAMS } from './arrange.ts';
import { CardStatus } from './CardStatus.tsx';
import type { Card, CardPort, Side } from './cards.ts';
import type { CardNode } from './elements.ts';
import { useWiring } from './gestures.ts';
import { usePortMeasuring } from './port-measuring.ts';

function Port({ port, side }: { port: CardPort; side: Side }): ReactNode {
  const misfits = useWiring(
    ({ end }) => end && (end.side === side ? end.endpoint !== port.endpoint : suitsEnd(end, port) === 0),
  );
  const tip = `${port.title} ${side === 'in' ? 'takes' : 'gives'} ${PORT_TYPE_NAMES[port.type]}. ${port.help ?? ''}`;
  return (
    <div
      className="port"
      data-type={port.type}
      data-param={port.isParam || undefined}
      data-misfits={misfits || undefined}
      title={tip.trim()}
    >
      <Handle
        id={port.endpoint}
        type={side === 'in' ? 'target' : 'source'}
        position={side === 'in' ? Position.Left : Position.Right}
      />
      <span>{port.title}</span>
    </div>
  );
}

function InlineControl({ card: { block } }: { card: Card }): ReactNode {
  const spec =
    block &&
    currentCatalogue()
      .get(block.type)
      ?.params.find(({ id }) => id === INLINE_PARAMS.get(block.type));
  if (!block || !spec) return null;
  return (
    <div className="card-control nodrag">
      <ParamControl block={block} spec={spec} />
    </div>
  );
}

const CardBody = memo(function CardBody({ card }: { card: Card }): ReactNode {
  const { kind, title, block, ports } = card;
  usePortMeasuring(card);
  const { icon: Icon, color } = kind === 'placeholder' ? UNKNOWN_FAMILY : familyOf(block?.type ?? SUBPATCH_TYPE);
  return (
    <div
      className="card"
      data-kind={kind}
      data-bypassed={block?.bypassed || undefined}
      style={{ '--family': color } as CSSProperties}
    >
      <div className="card-title" title={title}>
        <Icon size={15} aria-hidden />
        <span>{title}</span>
      </div>
      <div className="card-ports">
        {(['in', 'out'] as const).map(
          (side) =>
            ports[side].length > 0 && (
              <div key={side} className={`card-${side}`}>
                {ports[side].map((port) => (
                  <Port key={port.endpoint} port={port} side={side} />
                ))}
              </div>
            ),
        )}
      </div>
      <InlineControl card={card} />
      <CardStatus card={card} />
    </div>
  );
});

export function BlockCard({ data }: NodeProps<CardNode>): ReactNode {
  return <CardBody card={data.card} />;
}
