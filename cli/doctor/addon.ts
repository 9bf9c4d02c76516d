import { messageOf } from '../../engine/errors.ts';
import { addonPath, loadAddon } from '../../native/addon.ts';
import type { Finding } from '../commands/doctor.ts';

export async function check(): Promise<Finding> {
  const name = 'Addon for sound and video cards';
  try {
    loadAddon();
    return { name, found: true, lines: [addonPath()] };
  } catch (error) {
    return { name, found: false, lines: [messageOf(error)] };
  }
}
