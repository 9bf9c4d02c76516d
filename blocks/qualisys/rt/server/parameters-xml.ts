import { XMLBuilder } from 'fast-xml-parser';
import type { PointSet, QtmParameters } from '../protocol/parameters.ts';

/** Shades that the simulator gives to everything, as QTM writes them: red in the low byte. */
const MARKER_COLOR = 0xffcc66;
const BONE_COLOR = 0xb0a090;

const builder = new XMLBuilder({ ignoreAttributes: false, attributeNamePrefix: '@' });

function markerSection({ labels, bones = [], up }: PointSet): object {
  return {
    AxisUpwards: up?.replace(/^(?!-)/, '+').toUpperCase() ?? '+Z',
    Labels: labels.length,
    Label: labels.map((Name) => ({ Name, RGBColor: MARKER_COLOR })),
    Bones: { Bone: bones.map(([from, to]) => ({ '@From': labels[from], '@To': labels[to], '@Color': BONE_COLOR })) },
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
    ...(wants('6d') && bodies && { The_6D: { Body: bodies.labels.map((Name) => ({ Name, RGBColor: MARKER_COLOR })) } }),
    ...(wants('analog') && devices && { Analog: { Device: devices } }),
  };
  return Object.keys(root).length > 0 ? builder.build({ [`QTM_Parameters_Ver_1.${version}`]: root }) : undefined;
}
