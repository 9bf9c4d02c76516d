import type { BlockInstance } from '../block/instance.ts';

/** Orders the starts and stops of one block's successive instances, any of which may take a while. */
export class Lifecycle {
  /** Settles when the newest instance has started, failed to, or been given up. */
  starting: Promise<unknown> = Promise.resolve();
  /** Settles when every earlier instance has stopped. */
  stopping: Promise<unknown> | undefined;
  private current: { instance: BlockInstance; state: 'queued' | 'starting' | 'started' } | undefined;

  /**
   * Returns a promise if the start is not over at once. With `afterLastStop` it waits for the instance before to have
   * stopped, since a port or a device must be let go before it is opened again.
   */
  start(instance: BlockInstance, afterLastStop: boolean): Promise<void> | undefined {
    const own: typeof this.current = { instance, state: 'queued' };
    this.current = own;
    const begin = (): Promise<void> | undefined => {
      if (this.current !== own) return undefined;
      own.state = 'started';
      const work = instance.start?.();
      if (!work) return undefined;
      own.state = 'starting';
      return work.finally(() => {
        own.state = 'started';
      });
    };
    return afterLastStop && instance.start && this.stopping ? this.stopping.then(begin) : begin();
  }

  track(starting: Promise<unknown>): Promise<unknown> {
    this.starting = starting;
    return starting;
  }

  /** Returns a promise if the stop is not over at once. An instance whose turn to start never came is not stopped. */
  stop(onError: (error: unknown) => void): Promise<unknown> | undefined {
    const { current } = this;
    this.current = undefined;
    if (!current || current.state === 'queued') return undefined;
    try {
      const work =
        current.state === 'starting' ? this.starting.then(() => current.instance.stop?.()) : current.instance.stop?.();
      if (!work) return undefined;
      const stopping = Promise.all([this.stopping, work.catch(onError)]).then(() => {
        if (this.stopping === stopping) this.stopping = undefined;
      });
      this.stopping = stopping;
      return stopping;
    } catch (error) {
      onError(error);
      return undefined;
    }
  }
}
