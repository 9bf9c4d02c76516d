import { spawn, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { installPackages } from './install.js';
import { ROOT, runNode } from './steps.js';

const DOWNLOAD_MILLISECONDS = 180_000;
const ORPHAN_CHECK_MILLISECONDS = 1000;

const shell = process.ppid;
const args = process.argv.slice(2);
installPackages();
runNode('scripts/build.js');

// If the download fails, `tutti` says so and opens the browser.
const electron = join(ROOT, 'node_modules/electron');
if (
  !args.includes('--browser') &&
  !process.env.ELECTRON_SKIP_BINARY_DOWNLOAD &&
  !existsSync(join(electron, 'path.txt'))
) {
  spawnSync(process.execPath, [join(electron, 'install.js')], { stdio: 'ignore', timeout: DOWNLOAD_MILLISECONDS });
}

const hasFile = args.some((arg, index) => !arg.startsWith('-') && !['--port', '--host'].includes(args[index - 1]));
const file = hasFile ? [] : [join(ROOT, 'patches/qualisys-tsv-player.patch.json')];
const tutti = spawn(process.execPath, [join(ROOT, 'cli/tutti.js'), ...file, ...args], {
  cwd: process.env.INIT_CWD,
  stdio: 'inherit',
});
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => tutti.kill(signal));
// The shell that npm runs this in dies of a signal without passing it on.
setInterval(() => process.ppid !== shell && tutti.kill(), ORPHAN_CHECK_MILLISECONDS);
tutti.on('exit', (status) => process.exit(status ?? 1));
