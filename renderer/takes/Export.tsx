import { type ReactNode, useState } from 'react';
import { messageOf } from '../../engine/errors.ts';
import { chooseFile } from '../dialogs/ask.ts';
import { Modal } from '../dialogs/Modal.tsx';
import { request } from '../engine/connection.ts';
import { baseName } from '../shell/format.ts';
import { notify } from '../shell/notices.ts';
import { closeDialog } from './store.ts';

const EDGE = 'Timecode, seconds or a mark';

export function Export({ folder }: { readonly folder: string }): ReactNode {
  const [form, setForm] = useState({ from: '', to: '', shape: 'table', rate: '100' });
  const [{ isWorking, error }, setProgress] = useState<{ isWorking?: boolean; error?: string }>({});
  const isTable = form.shape === 'table';
  const bound = (key: keyof typeof form) => ({
    value: form[key],
    onChange: ({ target }: { target: { value: string } }) => setForm({ ...form, [key]: target.value }),
  });

  const submit = async (): Promise<void> => {
    const target = await chooseFile({
      title: isTable ? 'Save the table' : 'Name the new folder',
      access: 'write',
      extensions: isTable ? ['csv'] : [],
      start: isTable ? `${folder}.csv` : `${folder} excerpt`,
    });
    if (target === undefined) return;
    setProgress({ isWorking: true });
    const rate = isTable ? Number(form.rate) : undefined;
    const { written, warnings } = await request('exportTake', {
      path: folder,
      target,
      from: form.from,
      to: form.to,
      rate,
    });
    closeDialog();
    for (const warning of warnings) notify(warning, 'error');
    notify(`Exported to ${written}`);
  };

  return (
    <Modal title={`Export ${baseName(folder)}`} onClose={closeDialog}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          submit().catch((failure) => setProgress({ error: messageOf(failure) }));
        }}
      >
        <div className="export-fields">
          <label>
            From <input placeholder={`${EDGE}; or the start`} {...bound('from')} />
          </label>
          <label>
            To <input placeholder={`${EDGE}; or the end`} {...bound('to')} />
          </label>
          <label>
            As
            <select {...bound('shape')}>
              <option value="table">One CSV table of all numbers</option>
              <option value="files">A file for each stream</option>
            </select>
          </label>
          {isTable && (
            <label>
              Rows a second <input type="number" min={0.001} max={48_000} step="any" required {...bound('rate')} />
            </label>
          )}
        </div>
        <div className="dialog-buttons">
          <span className="dialog-message" role="alert">
            {error}
          </span>
          <button type="button" onClick={closeDialog}>
            {isWorking ? 'Close' : 'Cancel'}
          </button>
          <button type="submit" className="primary" disabled={isWorking}>
            {isWorking ? 'Exporting…' : 'Export'}
          </button>
        </div>
      </form>
    </Modal>
  );
}
