import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { ROOT } from './shared.ts';

export const TUTTI = join(ROOT, 'cli/tutti.js');

/** Starts the built `tutti` command. It is killed after the test if it is still running. */
export function startTutti(args: string[], options: { cwd?: string; env?: Record<string, string> } = {}) {
  const child = spawn(process.execPath, [TUTTI, ...args], {
    cwd: options.cwd,
    env: { ...process.env, ...options.env },
  });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      output[stream] += text;
    });
  }
  const exited = new Promise<typeof output & { status: number | null }>((resolve) => {
    child.on('close', (status) => resolve({ ...output, status }));
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  return { child, output, exited };
}

export const tutti = (...args: string[]) => startTutti(args).exited;

export const jsonLines = (text: string) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
