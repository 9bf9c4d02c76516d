import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { installPackages } from './install.js';
import { ROOT, runNode, runTool } from './steps.js';

const withPage = !process.argv.includes('--no-page');

if (!existsSync(join(ROOT, 'node_modules/typescript'))) installPackages();

// Left-over output would bring a removed command back to life.
for (const folder of ['engine', 'blocks', 'native', 'cli', 'electron'])
  rmSync(join(ROOT, 'dist', folder), { recursive: true, force: true });
runTool('typescript', 'tsc', '--project', 'tsconfig.json');
const generators = join(ROOT, 'scripts/generate');
for (const name of readdirSync(generators).sort()) runNode(join(generators, name));
if (withPage) runTool('vite', 'vite', 'build', '--logLevel', 'warn');
