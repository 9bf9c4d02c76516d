import type { Finding } from '../commands/doctor.ts';
import { findElectron } from '../editor/electron.ts';

export async function check(): Promise<Finding> {
  const found = findElectron();
  const lines = 'program' in found ? [found.program] : [`${found.reason}. The editor opens in your browser instead.`];
  return { name: 'Electron', found: 'program' in found, lines };
}
