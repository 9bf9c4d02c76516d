import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../../engine/files/installation.ts';
import type { Finding } from '../commands/doctor.ts';

export async function check(): Promise<Finding> {
  const { engines } = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8'));
  const oldest: string = engines.node.replace('>=', '');
  const found = process.versions.node.localeCompare(oldest, 'en', { numeric: true }) >= 0;
  const lines = [`Version ${process.versions.node} on ${process.platform} ${process.arch}`];
  if (!found) lines.push(`Tutti needs ${oldest} or later. Get it from nodejs.org.`);
  return { name: 'Node.js', found, lines };
}
