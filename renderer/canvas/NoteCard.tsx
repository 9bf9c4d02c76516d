import type { NodeProps } from '@xyflow/react';
import { type ReactNode, useState } from 'react';
import { setParams } from '../document/edits/blocks.ts';
import { commit } from '../document/store.ts';
import { boxOf } from './arrange.ts';
import type { CardNode } from './elements.ts';

export function NoteCard({ id, data: { card } }: NodeProps<CardNode>): ReactNode {
  const [editing, setEditing] = useState(false);
  const text = String(card.block?.params?.text ?? '');
  const style = { width: boxOf(card).width };
  if (!editing) {
    return (
      // biome-ignore lint/a11y/noStaticElementInteractions: the inspector edits the same text from the keyboard.
      <div className="note" style={style} onDoubleClick={() => setEditing(true)}>
        {text || 'Double-click to write a note.'}
      </div>
    );
  }
  return (
    <textarea
      className="note nodrag"
      style={style}
      aria-label="Note"
      ref={(element) => element?.focus()}
      defaultValue={text}
      onKeyDown={(event) => event.key === 'Escape' && event.currentTarget.blur()}
      onBlur={({ target }) => {
        commit((patch) => setParams(patch, id, { text: target.value }));
        setEditing(false);
      }}
    />
  );
}
