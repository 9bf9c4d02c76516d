// What a browser does to the server as pages are reloaded.
import { once } from 'node:events';
import { readdirSync, statSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { openFiles } from '../../support/open-files.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { serve } from '../../support/serve.js';
import { ROOT } from '../../support/shared.ts';

async function start() {
  const { url, pid, stop } = await serve(scratchFolder());
  onTestFinished(() => stop());
  const { host, hostname, port } = new URL(url);
  return { host, pid, dial: () => connect(Number(port), hostname).on('error', () => {}) };
}

test('a connection that is opened in advance and never used is closed', async () => {
  const socket = (await start()).dial().resume();
  onTestFinished(() => void socket.destroy());
  await expect.poll(() => socket.closed).toBe(true);
});

test('a download that is broken off leaves no file open', async () => {
  const { host, pid, dial } = await start();
  const folder = join(ROOT, 'dist/renderer/assets');
  const [largest] = readdirSync(folder).sort((a, b) => statSync(join(folder, b)).size - statSync(join(folder, a)).size);
  for (let count = 0; count < 5; count++) {
    const socket = dial();
    socket.write(`GET /assets/${largest} HTTP/1.1\r\nHost: ${host}\r\n\r\n`);
    expect(String(await once(socket, 'data'))).toContain('200 OK');
    socket.destroy();
  }
  await expect.poll(() => openFiles(pid).filter((name) => name.endsWith(largest))).toEqual([]);
});
