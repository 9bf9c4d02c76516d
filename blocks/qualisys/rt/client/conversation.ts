import type { Notice } from '../protocol/vocabulary.ts';
import { afterReading } from '../stream/timers.ts';
import type { Link } from './link.ts';

/** Over TCP an answer is only ever late, and giving up would lose the frames queued before it. */
const PATIENCE = { reliable: { milliseconds: 10_000, tries: 1 }, lossy: { milliseconds: 500, tries: 3 } };

export type Accepts = (notice: Notice) => boolean;

export function replyLike(pattern: RegExp): Accepts {
  return ({ kind, text }) => kind === 'reply' && pattern.test(text);
}

export function orError(accepts: Accepts): Accepts {
  return (notice) => notice.kind === 'error' || accepts(notice);
}

/** Asks QTM one thing at a time. Answers carry no mark of their question, and frames and events come in between. */
export class Conversation {
  private readonly link: Link;
  private turn: Promise<unknown> = Promise.resolve();
  private waiting: { accepts: Accepts; settle(answer?: Notice): void } | undefined;
  private ended = false;

  constructor(link: Link) {
    this.link = link;
  }

  /** Sends the commands, and resolves to the first notice that `accepts` takes; undefined if none comes. */
  ask(commands: readonly string[], accepts: Accepts, milliseconds?: number): Promise<Notice | undefined> {
    const patience = this.link.reliable ? PATIENCE.reliable : PATIENCE.lossy;
    const asked = this.turn.then(async () => {
      for (let tries = milliseconds ? 1 : patience.tries; tries > 0 && !this.ended; tries--) {
        const answer = await this.askOnce(commands, accepts, milliseconds ?? patience.milliseconds);
        if (answer) return answer;
      }
      return undefined;
    });
    this.turn = asked;
    return asked;
  }

  /** Returns whether the notice was the answer being waited for. */
  hear(notice: Notice): boolean {
    if (!this.waiting?.accepts(notice)) return false;
    this.waiting.settle(notice);
    return true;
  }

  end(): void {
    this.ended = true;
    this.waiting?.settle();
  }

  private askOnce(commands: readonly string[], accepts: Accepts, milliseconds: number): Promise<Notice | undefined> {
    return new Promise((resolve) => {
      const settle = (answer?: Notice): void => {
        cancel();
        this.waiting = undefined;
        resolve(answer);
      };
      const cancel = afterReading(milliseconds, settle);
      this.waiting = { accepts, settle };
      for (const command of commands) this.link.send(command);
    });
  }
}
