import { LIMITS } from '../../../engine/index.ts';
import { BEATS_UNTIL_SILENT, type Report } from './messages.ts';
import { stationKey, stationName } from './names.ts';

export interface Member {
  readonly name: string;
  readonly expected: boolean;
  link?: string;
  report?: Report;
  /** Beats since its last report, and since one from another station of the same name. */
  quiet: number;
  sinceTwin: number;
  /** Beats for which it has been there and has not joined the take. */
  idle: number;
  rival?: boolean;
}

export function isPresent({ report, quiet }: Member): boolean {
  return report !== undefined && report.state !== 'left' && quiet <= BEATS_UNTIL_SILENT;
}

/** The stations that the leader knows of. */
export class Roster {
  private readonly byKey = new Map<string, Member>();

  constructor(expected: readonly string[]) {
    for (const name of expected) this.enrol(name, true);
  }

  get members(): Member[] {
    return [...this.byKey.values()].sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
  }

  hear(report: Report, link: string): void {
    const member = this.byKey.get(stationKey(report.name)) ?? this.enrol(report.name, false);
    if (!member) return;
    if (member.link !== link && isPresent(member)) {
      member.rival = true;
      return;
    }
    // A rival between two reports of the first is a twin. With no report after it, it was the same one, started again.
    if (member.rival && member.link === link) member.sinceTwin = 0;
    Object.assign(member, { link, report, quiet: 0, rival: false });
  }

  /** The ids of the takes that stations say they are recording. */
  get takes(): string[] {
    return this.members.flatMap(({ report }) => report?.take?.id ?? []);
  }

  /** `take` is the id of the take that all should be recording, if any. */
  beat(take: string | undefined): void {
    for (const member of this.byKey.values()) {
      member.idle = take !== undefined && isPresent(member) && member.report?.take?.id !== take ? member.idle + 1 : 0;
      member.quiet++;
      member.sinceTwin++;
    }
  }

  /** Drops the stations that are gone and that the patch does not name. */
  forgetAbsent(): void {
    for (const [key, member] of this.byKey) {
      if (!member.expected && !isPresent(member)) this.byKey.delete(key);
    }
  }

  private enrol(name: string, expected: boolean): Member | undefined {
    if (this.byKey.size >= LIMITS.stations) return undefined;
    const member = { name: stationName(name), expected, quiet: 0, idle: 0, sinceTwin: Infinity };
    this.byKey.set(stationKey(name), member);
    return member;
  }
}
