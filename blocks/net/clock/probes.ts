import { z } from 'zod';
import type { Flicks } from '../../../engine/index.ts';
import { jsonBytes, readJson } from '../link/json.ts';
import type { Link } from '../link/link.ts';
import { type Measurement, measure, OffsetLine } from './offsets.ts';

const PROBES_IN_A_ROUND = 8;
const ROUND_MILLISECONDS = 1000;

const probeShape = z.object({ t0: z.int() });
const answerShape = z.object({ t0: z.int(), t1: z.int(), t2: z.int() });

/** Lets others measure this clock, or with `translate` one that is laid on it. */
export function answerProbes(link: Link, now: () => Flicks, translate = (time: Flicks): Flicks => time): void {
  link.listen(`probe.${link.id}`, (message, [asker]) => {
    const t1 = now();
    const { t0 } = readJson(message, probeShape);
    // Between the two readings, so that the time it takes is no part of the round trip.
    const shift = translate(t1) - t1;
    link.send(`answer.${asker}`, jsonBytes({ t0, t1: t1 + shift, t2: now() + shift }));
  });
}

/** Measures the clock of one other link as LSL does: of each round of probes, the quickest is kept. */
export class ClockProbe {
  line = new OffsetLine();
  private readonly link: Link;
  private readonly now: () => Flicks;
  private readonly measured: (measurement: Measurement) => void;
  target: string | undefined;
  private round: Measurement[] = [];
  private awaited: Flicks | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(link: Link, now: () => Flicks, measured: (measurement: Measurement) => void) {
    this.link = link;
    this.now = now;
    this.measured = measured;
    link.listen(`answer.${link.id}`, (message, [sender]) => this.hear(message, sender));
  }

  follow(target: string): void {
    this.stop();
    this.target = target;
    this.line = new OffsetLine();
    this.timer = setInterval(() => this.beginRound(), ROUND_MILLISECONDS);
    this.beginRound();
  }

  stop(): void {
    clearInterval(this.timer);
    this.target = undefined;
    this.round = [];
  }

  private beginRound(): void {
    this.endRound();
    this.probe();
  }

  private probe(): void {
    this.awaited = this.now();
    this.link.send(`probe.${this.target}`, jsonBytes({ t0: this.awaited }));
  }

  private hear(message: Buffer, sender: string): void {
    const t3 = this.now();
    const { t0, t1, t2 } = readJson(message, answerShape);
    if (sender !== this.target || t0 !== this.awaited) return;
    this.awaited = undefined;
    this.round.push(measure(t0, t1, t2, t3));
    if (this.round.length < PROBES_IN_A_ROUND) this.probe();
    else this.endRound();
  }

  private endRound(): void {
    const [best] = this.round.filter(({ roundTrip }) => roundTrip >= 0).sort((a, b) => a.roundTrip - b.roundTrip);
    this.round = [];
    if (!best) return;
    this.line.add(best);
    this.measured(best);
  }
}
