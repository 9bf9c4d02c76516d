import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { installPackages } from './install.js';
import { ROOT, runNode } from './steps.js';

const SUFFIX = '.bench.js';
const folder = join(ROOT, 'tests/bench');
const known = readdirSync(folder)
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => file.slice(0, -SUFFIX.length));
const wanted = process.argv.slice(2);
const unknown = wanted.filter((name) => !known.includes(name));
if (unknown.length > 0) {
  console.error(`There is no benchmark named ${unknown.join(', ')}. There are: ${known.join(', ')}.`);
  process.exit(2);
}
installPackages();
runNode('scripts/build.js');
for (const name of wanted.length > 0 ? wanted : known) {
  console.log(`\n## ${name}\n`);
  runNode(join(folder, name + SUFFIX));
}
