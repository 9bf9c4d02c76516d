import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

const TUTTI = fileURLToPath(new URL('../../cli/tutti.js', import.meta.url));

/** Starts `tutti serve` with `home` as the user's folder, and waits for its address. */
export async function serve(home, args = [], { program = TUTTI, command = ['serve'], env = {} } = {}) {
  const child = spawn(process.execPath, [program, ...command, ...args], {
    cwd: home,
    env: { ...process.env, TUTTI_HOME: home, ...env },
  });
  let stderr = '';
  child.stderr.on('data', (text) => {
    stderr += text;
  });
  const exited = once(child, 'close');
  const url = await Promise.race([
    once(child.stdout, 'data').then(([line]) => String(line).trim()),
    exited.then(() => Promise.reject(new Error(`tutti ended: ${stderr}`))),
  ]);
  /** Resolves with the exit status. */
  const stop = async (signal = 'SIGTERM') => {
    child.kill(signal);
    return (await exited)[0];
  };
  return { url, pid: child.pid, stop, stderr: () => stderr };
}
