import { type ComponentProps, type KeyboardEvent, type ReactNode, useState } from 'react';
import { messageOf } from '../../engine/errors.ts';

interface Props
  extends Pick<ComponentProps<'input'>, 'id' | 'list' | 'placeholder' | 'type' | 'aria-label' | 'className'> {
  readonly value: string;
  readonly multiline?: boolean;
  /** Throws to refuse the text, which then stays in the field with the reason. */
  readonly onCommit: (text: string) => void;
}

/** Takes effect on Enter or on leaving, so that a half-typed file name never starts a recording. */
export function DraftField({ value, multiline, onCommit, ...attributes }: Props): ReactNode {
  const [draft, setDraft] = useState<{ text: string; error?: string }>();
  const finish = (text = draft?.text): void => {
    try {
      if (text !== undefined && text !== value) onCommit(text);
      setDraft(undefined);
    } catch (error) {
      setDraft({ text: text ?? '', error: messageOf(error) });
    }
  };
  const onKeyDown = ({ key }: KeyboardEvent): void => {
    if (key === 'Escape') setDraft(undefined);
    else if (key === 'Enter' && !multiline) finish();
  };
  const Field = multiline ? 'textarea' : 'input';
  return (
    <div className="draft">
      <Field
        {...attributes}
        value={draft?.text ?? value}
        spellCheck={false}
        autoComplete="off"
        aria-invalid={draft?.error !== undefined}
        onChange={({ target, nativeEvent }) => {
          // Choosing from the list of suggestions is not typing, and counts at once.
          const isTyped = nativeEvent instanceof InputEvent && nativeEvent.inputType !== 'insertReplacementText';
          if (attributes.list && !isTyped) finish(target.value);
          else setDraft({ text: target.value });
        }}
        onBlur={() => finish()}
        onKeyDown={onKeyDown}
      />
      {draft?.error && (
        <p className="draft-error" role="alert">
          {draft.error}
        </p>
      )}
    </div>
  );
}
