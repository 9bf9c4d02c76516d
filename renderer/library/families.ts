import {
  AudioLines,
  Box,
  ChartSpline,
  CircleHelp,
  Clock,
  Disc3,
  Eye,
  type LucideIcon,
  Network,
  PersonStanding,
  Puzzle,
  Radio,
  ScanLine,
  Video,
} from 'lucide-react';

export const BLOCK_DRAG_TYPE = 'application/x-tutti-block';

export interface Family {
  readonly title: string;
  readonly icon: LucideIcon;
  readonly color: string;
}

const GREY = 'light-dark(#667085, #98a2b8)';

/** In the order of the library: sources first, then what works on them, then where they go. */
export const FAMILIES: ReadonlyMap<string, Family> = new Map([
  ['qualisys', { title: 'Qualisys', icon: ScanLine, color: 'light-dark(#cf6400, #ffab4a)' }],
  ['mocap', { title: 'Markers', icon: PersonStanding, color: 'light-dark(#c24a18, #ff8f66)' }],
  ['view', { title: 'Viewers', icon: Eye, color: 'light-dark(#1c74d4, #5cb4ff)' }],
  ['audio', { title: 'Audio', icon: AudioLines, color: 'light-dark(#129455, #4fd695)' }],
  ['timecode', { title: 'Timecode', icon: Clock, color: 'light-dark(#997d00, #f2df5a)' }],
  ['video', { title: 'Video', icon: Video, color: 'light-dark(#cb3690, #ff82c6)' }],
  ['record', { title: 'Recording', icon: Disc3, color: 'light-dark(#d43c3c, #ff8080)' }],
  ['osc', { title: 'OSC', icon: Radio, color: 'light-dark(#9440c9, #cf8cf7)' }],
  ['net', { title: 'Network', icon: Network, color: 'light-dark(#0c8fa8, #6fe0f0)' }],
  ['analysis', { title: 'Analysis', icon: ChartSpline, color: 'light-dark(#5753e0, #9397ff)' }],
  ['core', { title: 'Basics', icon: Box, color: GREY }],
]);

export const PLUGIN_FAMILY: Family = { title: 'Plugins', icon: Puzzle, color: GREY };
export const UNKNOWN_FAMILY: Family = { title: 'Unknown', icon: CircleHelp, color: GREY };

export function familyOf(type: string): Family {
  return FAMILIES.get(type.split('.')[0]) ?? PLUGIN_FAMILY;
}
