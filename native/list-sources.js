// Prints the addon's sources for binding.gyp, so that adding one is adding a file.
import { readdirSync } from 'node:fs';

for (const file of readdirSync(new URL('src', import.meta.url), { recursive: true }).sort()) {
  if (file.endsWith('.cc')) console.log(`src/${file.replaceAll('\\', '/')}`);
}
