import { EventEmitter, once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { EditorOptions } from '../cli/editor/flags.ts';

export interface EngineState {
  readonly running: boolean;
  readonly dirty: boolean;
  readonly title: string;
  readonly path: string | undefined;
  readonly folder: string;
  readonly recent: readonly string[];
}

export type EngineMessage =
  | { readonly type: 'ready'; readonly url: string; readonly watchUrl: string }
  | { readonly type: 'state'; readonly state: EngineState }
  | { readonly type: 'complaint'; readonly message: string }
  | { readonly type: 'closed' };

interface EngineEvents {
  ready: [url: string, watchUrl: string];
  state: [];
  complaint: [message: string];
  crash: [error: Error];
  closed: [];
}

/** The engine on a thread of its own, so that a dialog or a busy window never stalls a recording. */
export class EngineThread extends EventEmitter<EngineEvents> {
  state: EngineState = { running: false, dirty: false, title: '', path: undefined, folder: '', recent: [] };
  private readonly worker: Worker;
  private hasEnded = false;

  constructor(options: EditorOptions) {
    super();
    this.worker = new Worker(new URL('engine-worker.js', import.meta.url), { workerData: options });
    this.worker.on('error', (error) => this.emit('crash', error));
    this.worker.on('exit', () => {
      this.hasEnded = true;
      this.setState({ ...this.state, running: false });
      this.emit('closed');
    });
    this.worker.on('message', (message: EngineMessage) => {
      if (message.type === 'ready') this.emit('ready', message.url, message.watchUrl);
      else if (message.type === 'state') this.setState(message.state);
      else if (message.type === 'complaint') this.emit('complaint', message.message);
      else void this.worker.terminate();
    });
  }

  /** Resolves once the run has ended and its files are closed. */
  async close(discardUnsaved: boolean): Promise<void> {
    if (this.hasEnded) return;
    this.worker.postMessage({ discardUnsaved });
    await once(this, 'closed');
  }

  private setState(state: EngineState): void {
    this.state = state;
    this.emit('state');
  }
}
