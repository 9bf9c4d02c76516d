import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { NatsConnection } from '@nats-io/transport-node';
import { LIMITS, UserError } from '../../../engine/index.ts';
import { QUEUE_SIZES } from '../queue-sizes.ts';
import { type Access, accessTo } from './access.ts';
import { type DialFailure, dial, explainFailure } from './dial.ts';
import { BadMessage, Joiner, splitMessage } from './parts.ts';

const RETRY_MILLISECONDS = 250;
const FAREWELL_MILLISECONDS = 1000;
const CONFIRM_EVERY_BYTES = 2 ** 20;

export interface LinkEvents {
  /** The connection is up (undefined), or is down for this reason. */
  trouble(message: string | undefined): void;
  warn(message: string): void;
  lose(what: string): void;
  fail(error: unknown): void;
}

/** May throw `BadMessage`. `words` are those of the subject that the wildcards stood for, then the sender's id. */
export type Listener = (message: Buffer, words: string[]) => void;

/** A name as one word of a subject, where dots, spaces and wildcards would mean something else. Case is ignored. */
export function subjectWord(name: string, title: string): string {
  const plain = name.trim().normalize('NFC').toLowerCase();
  if (plain === '' || plain.length > LIMITS.nameCharacters)
    throw new UserError(`${title} must be a name of 1 to ${LIMITS.nameCharacters} characters.`);
  return plain.replace(/[^\w-]/gu, (sign) => Buffer.from(sign).toString('hex').replace(/../g, '%$&'));
}

export function nameOfWord(word: string): string {
  return word.replace(/(%[0-9a-f]{2})+/g, (codes) => Buffer.from(codes.replaceAll('%', ''), 'hex').toString());
}

/** A connection to a NATS server that comes back for ever. Its subjects are `tutti.GROUP.TOPIC.SENDER`. */
export class Link {
  /** New for each link, and so for each run: a sender that starts again has a new clock and a new count. */
  readonly id = randomBytes(8).toString('hex');
  private readonly access: Access;
  private readonly prefix: string;
  private readonly events: LinkEvents;
  private readonly subscribers: ((connection: NatsConnection) => void)[] = [];
  private readonly closing = new AbortController();
  private connection: NatsConnection | undefined;
  private traffic = { sent: 0, asked: 0, confirmed: 0 };
  private keeping: Promise<void> | undefined;

  constructor(place: { readonly server: string; readonly group: string }, events: LinkEvents) {
    this.access = accessTo(place.server);
    this.prefix = `tutti.${subjectWord(place.group, 'Group')}`;
    this.events = events;
  }

  get server(): string {
    return this.access.server;
  }

  get connected(): boolean {
    return this.connection !== undefined;
  }

  /** Resolves after the first attempt, whether or not the server is there yet. Throws if it turns us away. */
  async open(): Promise<void> {
    const failure = await this.connect();
    if (failure?.refused) throw new UserError(failure.message);
    if (failure) this.events.warn(failure.message);
    this.keeping = this.keepUp().catch(this.events.fail);
  }

  /** `topic` may hold `*` for a word. */
  listen(topic: string, listener: Listener): void {
    const pattern = `${this.prefix}.${topic}.*`;
    const wild = pattern.split('.').map((word) => word === '*');
    const subscribe = (connection: NatsConnection): void => {
      const joiner = new Joiner();
      connection.subscribe(pattern, {
        callback: (denied, part) => {
          if (denied || this.closing.signal.aborted) return;
          try {
            const message = joiner.add(part.subject, part.data);
            const words = part.subject.split('.').filter((_, index) => wild[index]);
            if (!/^[0-9a-f]{16}$/.test(words[words.length - 1])) throw new BadMessage();
            if (message) listener(message, words);
          } catch (error) {
            if (error instanceof BadMessage) this.events.lose(error.message);
            else this.events.fail(error);
          }
        },
      });
    };
    this.subscribers.push(subscribe);
    if (this.connection && !this.connection.isClosed()) subscribe(this.connection);
  }

  /** False if it was not sent: the server is away or far behind, or the message is past the limit. */
  send(topic: string, message: Uint8Array): boolean {
    const { connection, traffic } = this;
    if (!connection?.info || connection.isClosed() || message.length > LIMITS.packetBytes) return false;
    if (traffic.sent - traffic.confirmed > QUEUE_SIZES.unsentBytes) return false;
    const subject = `${this.prefix}.${topic}.${this.id}`;
    for (const part of splitMessage(message, connection.info.max_payload)) connection.publish(subject, part);
    traffic.sent += message.length;
    if (traffic.sent - traffic.asked >= CONFIRM_EVERY_BYTES) void this.confirm(connection);
    return true;
  }

  async close(): Promise<void> {
    this.closing.abort();
    const { connection } = this;
    if (connection) await Promise.race([this.confirm(connection), sleep(FAREWELL_MILLISECONDS, 0, { ref: false })]);
    await connection?.close();
    await this.keeping;
  }

  private async confirm(connection: NatsConnection): Promise<void> {
    const { traffic } = this;
    const { sent } = traffic;
    traffic.asked = sent;
    try {
      await connection.flush();
      traffic.confirmed = sent;
    } catch {
      // The connection has gone, which `keepUp` reports.
    }
  }

  private async connect(): Promise<DialFailure | undefined> {
    let connection: NatsConnection;
    try {
      connection = await dial(this.access);
    } catch (error) {
      return explainFailure(error, this.access);
    }
    if (this.closing.signal.aborted) return connection.close().then(() => undefined);
    void this.reportDenials(connection);
    for (const subscribe of this.subscribers) subscribe(connection);
    this.traffic = { sent: 0, asked: 0, confirmed: 0 };
    this.connection = connection;
    this.events.trouble(undefined);
    return undefined;
  }

  private async reportDenials(connection: NatsConnection): Promise<void> {
    for await (const status of connection.status()) {
      if (status.type === 'error' && /permissions violation/i.test(status.error.message))
        this.events.warn(`The NATS server does not let this user send and receive under ${this.prefix}.> . Allow it.`);
    }
  }

  private async keepUp(): Promise<void> {
    const { signal } = this.closing;
    while (!signal.aborted) {
      if (this.connection) {
        await this.connection.closed();
        this.connection = undefined;
        if (signal.aborted) return;
        this.events.trouble(`The NATS server at ${this.server} has gone. Tutti keeps trying to reach it.`);
      }
      await sleep(RETRY_MILLISECONDS, 0, { signal }).catch(() => {});
      const failure = signal.aborted ? undefined : await this.connect();
      if (failure?.refused) this.events.trouble(failure.message);
    }
  }
}
