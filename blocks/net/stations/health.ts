import type { StationHealth } from '../../../engine/index.ts';
import { BEAT_MILLISECONDS, BEATS_UNTIL_SILENT, type Report } from './messages.ts';
import { isPresent, type Member } from './roster.ts';

/** A station's timecode and the leader's may differ by this much more than the network can explain. */
const TIMECODE_TOLERANCE_MS = 20;
const BEATS_TO_JOIN = 15;

/** What the leader is doing, against which a station's report is judged. */
export interface Lead {
  readonly link: string;
  readonly epoch: number;
  readonly take: string | undefined;
  /** The link of the station whose timecode the leader goes by, for want of its own. */
  readonly borrowsFrom: string | undefined;
}

const OTHER_TIMECODE = "Its timecode is not this take's. Feed every computer from one timecode source.";

function clockOf({ clock, leader, epoch }: Report, lead: Lead): Report['clock'] {
  return leader === lead.link && epoch === lead.epoch ? clock : undefined;
}

function hasOtherTimecode(report: Report, lead: Lead): boolean {
  const clock = report.timecode && clockOf(report, lead);
  return clock !== undefined && Math.abs(clock.offsetMs) > TIMECODE_TOLERANCE_MS + clock.roundTripMs;
}

/** What puts the data of a station at risk now. */
export function problemOf(member: Member, lead: Lead): string | undefined {
  const { report, sinceTwin, link } = member;
  if (!report || !isPresent(member)) return undefined;
  if (sinceTwin <= BEATS_UNTIL_SILENT) return 'Two stations have this name. Start one of them with another --name.';
  const isAstray = report.state === 'recording' && link !== lead.borrowsFrom && hasOtherTimecode(report, lead);
  if (isAstray) return OTHER_TIMECODE;
  return report.problem ?? (member.idle > BEATS_TO_JOIN ? 'It is not recording this take.' : undefined);
}

/** Why a take should not start yet. */
export function hindranceOf(member: Member, lead: Lead): string | undefined {
  const { report } = member;
  if (!report || report.state === 'left')
    return member.expected ? 'It is not running. Start it there with "tutti station".' : undefined;
  if (!isPresent(member)) return undefined;
  if (report.take && report.state === 'recording' && report.take.id !== lead.take)
    return 'It is still recording a take that another run began. Press Stop stations to end that.';
  if (report.leader !== undefined && report.leader !== lead.link) return 'It follows another leading patch.';
  if (!clockOf(report, lead)) return 'Its clock has not been measured yet.';
  return hasOtherTimecode(report, lead) ? OTHER_TIMECODE : report.unready;
}

export function healthOf(member: Member, lead: Lead): StationHealth {
  const { name, report, quiet } = member;
  if (!report) return { name, state: 'absent', sources: [], lost: 0, problem: hindranceOf(member, lead) };
  const present = isPresent(member);
  return {
    name,
    state: present || report.state === 'left' ? report.state : 'silent',
    lastSeen: present ? 0 : Math.max(1, Math.floor((quiet * BEAT_MILLISECONDS) / 1000)),
    clock: report.clock && { ...report.clock, source: report.timecode ? 'timecode' : 'network' },
    sources: present ? report.sources : [],
    lost: report.lost,
    take: report.take?.name,
    problem: problemOf(member, lead) ?? hindranceOf(member, lead),
  };
}
