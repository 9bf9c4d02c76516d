import { messageOf } from '../../engine/errors.ts';
import { type SoundDevice, surveyDevices } from '../../native/portaudio.ts';
import type { Finding } from '../commands/doctor.ts';

function describe({ name, inputs, outputs, sampleRate, defaultInput, defaultOutput }: SoundDevice): string {
  const roles = `${defaultInput ? ', default input' : ''}${defaultOutput ? ', default output' : ''}`;
  return `"${name}": ${inputs} in, ${outputs} out, ${sampleRate} Hz${roles}`;
}

export async function check(): Promise<Finding> {
  const name = 'PortAudio, for sound cards';
  try {
    const { library, version, devices } = await surveyDevices();
    const cards =
      devices.length > 0 ? devices.map(describe) : ['No sound card was found. Connect one and switch it on.'];
    return { name, found: true, lines: [`${version} (${library})`, ...cards] };
  } catch (error) {
    return { name, found: false, lines: [messageOf(error)] };
  }
}
