import { Cable, type LucideIcon, SquareArrowOutUpRight, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { type PatchBlock, wireKey } from '../../engine/patch/document.ts';
import { looseEnd, wireToOneOf } from '../canvas/actions.ts';
import type { Side } from '../canvas/cards.ts';
import { type Exposure, toggleExposed } from '../document/edits/groups.ts';
import { removeWires } from '../document/edits/wires.ts';
import { commit, currentPatch, useDocument } from '../document/store.ts';
import { attempt } from '../shell/notices.ts';

export function Tool({
  icon: Icon,
  label,
  pressed,
  onClick,
}: {
  icon: LucideIcon;
  label: string;
  pressed?: boolean;
  onClick: () => void;
}): ReactNode {
  return (
    <button
      type="button"
      className="quiet icon small"
      aria-label={label}
      title={label}
      aria-pressed={pressed}
      onClick={onClick}
    >
      <Icon size={14} aria-hidden />
    </button>
  );
}

interface PortProps {
  readonly block: PatchBlock;
  readonly port: { readonly id: string; readonly title: string };
  readonly side: Side;
}

export function WireTool({ block, port, side }: PortProps): ReactNode {
  const choose = async (): Promise<void> => {
    const end = looseEnd(`${block.id}.${port.id}`, side);
    if (end)
      await wireToOneOf(
        end,
        currentPatch().blocks.filter(({ id }) => id !== block.id),
        true,
      );
  };
  return (
    <Tool
      icon={Cable}
      label={side === 'in' ? `Feed ${port.title} from…` : `Wire ${port.title} to…`}
      onClick={() => attempt(choose)}
    />
  );
}

export function ExposeTool({
  block,
  title,
  exposure,
}: {
  block: PatchBlock;
  title: string;
  exposure: Exposure;
}): ReactNode {
  if (block.parent === undefined) return null;
  const toggle = (): void => commit((patch) => toggleExposed(patch, block.id, exposure));
  return (
    <Tool
      icon={SquareArrowOutUpRight}
      label={`Show ${title} on the subpatch`}
      pressed={block.exposed?.includes(exposure) ?? false}
      onClick={toggle}
    />
  );
}

/** The wires on a port, each of which can be taken off. */
export function WireChips({ block, port, side }: PortProps): ReactNode {
  const [near, far] = side === 'in' ? (['to', 'from'] as const) : (['from', 'to'] as const);
  const wires = useDocument(({ patch }) => patch.wires).filter((wire) => wire[near] === `${block.id}.${port.id}`);
  if (wires.length === 0) return null;
  return (
    <ul className="chips">
      {wires.map((wire) => (
        <li key={wireKey(wire)}>
          <span className="clipped">
            {far} {wire[far]}
          </span>
          <Tool
            icon={X}
            label={`Remove the wire ${far} ${wire[far]}`}
            onClick={() => commit((patch) => removeWires(patch, new Set([wireKey(wire)])))}
          />
        </li>
      ))}
    </ul>
  );
}
