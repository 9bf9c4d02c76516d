import type { Fault } from '../engine/patch/fault.ts';
import { locatorFor } from '../engine/patch/parse.ts';

/** A line for each fault, with its place in the patch file. */
export function describeFaults(path: string, text: string, faults: readonly Fault[]): string[] {
  if (faults.length === 0) return [];
  const locate = locatorFor(text);
  return faults.map(({ kind, path: place, wire, block, message }) => {
    const subject = wire ? `wire ${wire}` : `block "${block}"`;
    return `${path}, ${locate(place)}: ${kind === 'unwired' ? 'warning: ' : ''}${subject}: ${message}`;
  });
}
