import { readdirSync } from 'node:fs';

/** Every module in a folder of the built command line, by name, so that adding one is adding a file. */
export function loadFolder<Module>(name: string): Promise<Module[]> {
  const folder = new URL(`${name}/`, import.meta.url);
  const files = readdirSync(folder).filter((file) => file.endsWith('.js'));
  return Promise.all(files.sort().map((file): Promise<Module> => import(new URL(file, folder).href)));
}
