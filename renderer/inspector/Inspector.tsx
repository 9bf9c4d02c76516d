import type { ReactNode } from 'react';
import { selectedCards, useProjection } from '../canvas/projection.ts';
import { CommandButton } from '../commands/CommandButton.tsx';
import { commit, useDocument } from '../document/store.ts';
import { useSession } from '../engine/stores.ts';
import { plural } from '../shell/format.ts';
import { useView } from '../shell/view-store.ts';
import { WireProbe } from '../viewers/probe/WireProbe.tsx';
import { BlockInspector } from './BlockInspector.tsx';
import { DraftField } from './DraftField.tsx';

const FOR_SEVERAL = [
  'arrange.group',
  'arrange.left',
  'arrange.top',
  'arrange.spreadAcross',
  'arrange.spreadDown',
  'arrange.tidy',
  'edit.bypass',
  'edit.delete',
];

function PatchInspector(): ReactNode {
  const { name, blocks, wires } = useDocument((state) => state.patch);
  const open = useSession((session) => session.document);
  return (
    <section>
      <DraftField
        className="inspector-title"
        aria-label="Patch name"
        placeholder="Name this patch"
        value={name ?? ''}
        onCommit={(text) => commit((patch) => ({ ...patch, name: text.trim() || undefined }))}
      />
      <p className="field-help">
        {plural(blocks.length, 'block')}, {plural(wires.length, 'wire')}
      </p>
      <p className="field-help">{open?.path ?? `Not saved yet. Files that it writes go to ${open?.folder}.`}</p>
      <p className="muted">Select a block or a wire to see it here.</p>
    </section>
  );
}

function Subject(): ReactNode {
  const { cords } = useProjection();
  const { selectedWires } = useView();
  const cards = selectedCards();
  const cord = cords.find(({ key }) => selectedWires.has(key));
  if (cards.length === 1 && cards[0].block) return <BlockInspector key={cards[0].id} block={cards[0].block} />;
  if (cards.length > 1) {
    return (
      <section>
        <h2 className="heading">{plural(cards.length, 'block')}</h2>
        <div className="inspector-buttons">
          {FOR_SEVERAL.map((id) => (
            <CommandButton key={id} id={id} />
          ))}
        </div>
      </section>
    );
  }
  if (!cord) return <PatchInspector />;
  return (
    <section>
      <h2 className="heading">Wire</h2>
      <div className="inspector-probe">
        <WireProbe key={cord.key} cord={cord} />
      </div>
      <CommandButton id="edit.delete" />
    </section>
  );
}

export function Inspector(): ReactNode {
  return (
    <div className="inspector">
      <Subject />
    </div>
  );
}
