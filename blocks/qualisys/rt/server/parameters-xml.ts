import { XMLBuilder } from 'fast-xml-parser';
import type { PointSet, QtmParameters } from '../protocol/parameters.ts';

/** QTM keeps red in the low byte. Each subject gets the next colour. */
const COLORS = [0x2e9bf0, 0xe8a63c, 0x9a62f0, 0x84b83c];

function colorsOf(labels: readonly string[]): number[] {
  const subjects = labels.map((label) => label.slice(0, label.indexOf(':') + 1));
  const distinct = [...new Set(subjects)];
  return subjects.map((subject) => COLORS[distinct.indexOf(subject) % COLORS.length]);
}

const builder = new XMLBuilder({ ignoreAttributes: false, attributeNamePrefix: '@' });

function markerSection({ labels, bones = [], up }: PointSet): object {
  const colors = colorsOf(labels);
  return {
    AxisUpwards: up?.replace(/^(?!-)/, '+').toUpperCase() ?? '+Z',
    Labels: labels.length,
    Label: labels.map((Name, index) => ({ Name, RGBColor: colors[index] })),
    Bones: { Bone: bones.map(([from, to]) => ({ '@From': labels[from], '@To': labels[to], '@Color': colors[from] })) },
  };
}

/** The reply to GetParameters for these sections, given in lower case; undefined if the take has none of them. */
export function parametersXml(
  parameters: QtmParameters,
  sections: readonly string[],
  version: number,
): string | undefined {
  const { rate, markers, bodies, analog } = parameters;
  const wants = (section: string): boolean => sections.includes(section) || sections.includes('all');
  const devices = analog?.map(({ id, name, rate: Frequency, labels, units }) => ({
    Device_ID: id,
    Device_Name: name,
    Channels: labels.length,
    Frequency,
    Channel: labels.map((Label, index) => ({ Label, Unit: units[index] ?? '' })),
  }));
  const root = {
    ...(wants('general') && { General: { Frequency: rate } }),
    ...(wants('3d') && markers && { The_3D: markerSection(markers) }),
    ...(wants('6d') && bodies && { The_6D: { Body: bodies.labels.map((Name) => ({ Name, RGBColor: COLORS[0] })) } }),
    ...(wants('analog') && devices && { Analog: { Device: devices } }),
  };
  return Object.keys(root).length > 0 ? builder.build({ [`QTM_Parameters_Ver_1.${version}`]: root }) : undefined;
}
