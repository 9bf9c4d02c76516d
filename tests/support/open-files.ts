import { readdirSync, readlinkSync } from 'node:fs';

/** What each descriptor of a process names. One that closes while they are listed is left out. */
export function openFiles(pid = process.pid): string[] {
  return readdirSync(`/proc/${pid}/fd`).flatMap((descriptor) => {
    try {
      return [readlinkSync(`/proc/${pid}/fd/${descriptor}`)];
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return [];
      throw error;
    }
  });
}
