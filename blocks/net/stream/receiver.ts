import { type Flicks, toFlicks } from '../../../engine/index.ts';
import { SlewedOffset } from '../clock/offsets.ts';
import { ClockProbe } from '../clock/probes.ts';
import { jsonBytes } from '../link/json.ts';
import type { Link } from '../link/link.ts';
import { type Envelope, unseal } from './envelope.ts';
import { type Stamped, ValueDecoder } from './values.ts';

const ASK_AGAIN_AFTER = toFlicks(0.5);
/** After this silence, another sender of the same stream takes over. */
const GONE_AFTER = toFlicks(1);
const LOST = 'values lost on the way';

export interface ReceiverHost {
  now(): Flicks;
  /** The stamps are the sender's, whose clock is ahead of ours by `offset`. */
  deliver(values: readonly Stamped[], offset: Flicks, sequence: number): void;
  lose(what: string, count?: number): void;
  warn(message: string): void;
}

interface Sender {
  readonly id: string;
  readonly offset: SlewedOffset;
  /** The tick that is due next, and the number of ticks known to exist. */
  expected: number;
  known: number;
  heardAt: Flicks;
  /** When we last asked for missing ticks, or got one. */
  busyAt: Flicks;
  ended: boolean;
}

/**
 * Delivers each tick of a stream once and in order. At a gap it asks for everything from there on, and counts as lost
 * what the sender no longer has.
 */
export class StreamReceiver {
  readonly clock: ClockProbe;
  private readonly decoder = new ValueDecoder();
  private readonly link: Link;
  private readonly host: ReceiverHost;
  private readonly began: Flicks;
  private sender: Sender | undefined;

  constructor(link: Link, stream: string, host: ReceiverHost) {
    this.link = link;
    this.host = host;
    this.began = host.now();
    this.clock = new ClockProbe(link, host.now, () => this.askForMissing());
    link.listen(`stream.${stream}`, (message, [id]) => this.hear(message, id, false));
    link.listen(`pulse.${stream}`, (message, [id]) => this.hear(message, id, true));
  }

  get state(): 'waiting' | 'measuring' | 'flowing' | 'silent' | 'ended' {
    const { sender } = this;
    if (!sender) return 'waiting';
    if (sender.ended) return 'ended';
    if (this.host.now() - sender.heardAt > GONE_AFTER) return 'silent';
    return this.clock.line.latest ? 'flowing' : 'measuring';
  }

  /** Counts what is still owed. */
  end(): void {
    this.clock.stop();
    if (this.sender) this.giveUpBefore(this.sender, this.sender.known);
  }

  private hear(message: Buffer, id: string, isPulse: boolean): void {
    const { envelope, values } = unseal(message);
    const sender = this.senderOf(id, envelope);
    if (!sender) return;
    sender.heardAt = this.host.now();
    sender.known = Math.max(sender.known, envelope.sequence + (isPulse ? 0 : 1));
    sender.ended = envelope.age < 0;
    this.giveUpBefore(sender, envelope.oldest);
    if (sender.ended) this.clock.stop();
    else if (!isPulse && envelope.sequence === sender.expected && this.clock.line.latest)
      this.accept(sender, envelope, values);
    else this.askForMissing();
  }

  private accept(sender: Sender, { clock, sequence }: Envelope, values: Buffer): void {
    sender.expected++;
    if (sender.expected < sender.known) sender.busyAt = sender.heardAt;
    const offset = Math.round(sender.offset.follow(this.clock.line.offsetAtTheirs(clock), clock));
    if (values.length === 0) this.host.lose('values too large to send');
    else this.host.deliver(this.decoder.decode(values), offset, sequence);
  }

  private senderOf(id: string, { sequence, age }: Envelope): Sender | undefined {
    if (this.sender?.id === id) return this.sender;
    if (age < 0) return undefined;
    const now = this.host.now();
    if (this.state === 'flowing' || this.state === 'measuring') {
      // A young one may be the same sender, started again after a crash. It keeps its ticks until we ask.
      if (age > 2 * GONE_AFTER)
        this.host.warn('Two blocks publish a stream of this name, and only the first is heard. Rename one of them.');
      return undefined;
    }
    this.end();
    // Of a sender that began after we did, we are owed everything.
    const expected = age <= now - this.began ? 0 : sequence;
    const offset = new SlewedOffset();
    this.sender = { id, offset, expected, known: expected, heardAt: now, busyAt: -Infinity, ended: false };
    this.clock.follow(id);
    return this.sender;
  }

  private giveUpBefore(sender: Sender, sequence: number): void {
    if (sequence <= sender.expected) return;
    this.host.lose(LOST, sequence - sender.expected);
    sender.expected = sequence;
  }

  private askForMissing(): void {
    const { sender } = this;
    const now = this.host.now();
    if (!sender || sender.expected >= sender.known || !this.clock.line.latest) return;
    if (now - sender.busyAt < ASK_AGAIN_AFTER) return;
    sender.busyAt = now;
    this.link.send(`again.${sender.id}`, jsonBytes({ from: sender.expected }));
  }
}
