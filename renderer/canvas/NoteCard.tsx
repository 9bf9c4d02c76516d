import type { NodeProps } from '@xyflow/react';
import type { ReactNode } from 'react';
import { setParams } from '../document/edits/blocks.ts';
import { commit } from '../document/store.ts';
import { useView } from '../shell/view-store.ts';
import { boxOf } from './arrange.ts';
import type { CardNode } from './elements.ts';

/** A new note is hidden until it has been measured, and cannot take the focus before. */
function focusSoon(element: HTMLElement | null): void {
  element?.focus();
  if (element?.isConnected && document.activeElement !== element) requestAnimationFrame(() => focusSoon(element));
}

export function NoteCard({ id, data: { card } }: NodeProps<CardNode>): ReactNode {
  const editing = useView(({ editedNote }) => editedNote === id);
  const text = String(card.block?.params?.text ?? '');
  const style = { width: boxOf(card).width };
  if (!editing) {
    return (
      // biome-ignore lint/a11y/noStaticElementInteractions: the inspector edits the same text from the keyboard.
      <div className="note" style={style} onDoubleClick={() => useView.setState({ editedNote: id })}>
        {text || 'Double-click to write a note.'}
      </div>
    );
  }
  return (
    <textarea
      className="note nodrag"
      style={style}
      aria-label="Note"
      ref={focusSoon}
      defaultValue={text}
      onKeyDown={(event) => event.key === 'Escape' && event.currentTarget.blur()}
      onBlur={({ target }) => {
        if (target.value !== text) commit((patch) => setParams(patch, id, { text: target.value }));
        useView.setState({ editedNote: undefined });
      }}
    />
  );
}
