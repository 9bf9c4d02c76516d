import { once } from 'node:events';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';

// Typed arrays lie outside the heap's limit, and a busy thread cannot watch itself.
const WATCH_MEMORY = `
const megabytes = require('node:worker_threads').workerData;
setInterval(() => {
  if (process.memoryUsage.rss() < megabytes * 1e6) return;
  require('node:fs').writeSync(2, 'resident memory passed ' + megabytes + ' MB');
  process.kill(process.pid, 'SIGKILL');
}, 20);`;

const [targetsFile, residentMegabytes] = process.argv.slice(2);
await once(new Worker(WATCH_MEMORY, { eval: true, workerData: Number(residentMegabytes) }), 'online');
const { TARGETS, isRefusal } = await import(pathToFileURL(targetsFile));

process.on('disconnect', () => process.exit());
process.on('message', async ({ target, bytes }) => {
  const before = process.cpuUsage();
  const answer = {};
  try {
    await TARGETS[target](Buffer.from(bytes));
  } catch (error) {
    if (isRefusal(error)) answer.refusal = error.message.slice(0, 300);
    else answer.fault = String(error?.stack ?? error).slice(0, 1000);
  }
  const { user, system } = process.cpuUsage(before);
  process.send({ ...answer, cpuSeconds: (user + system) / 1e6, megabytes: process.memoryUsage.rss() / 1e6 });
});
process.send({});
