import type { BlockServices } from '../../engine/index.ts';

export type Alarms<Cause extends string> = (cause: Cause, message: string | undefined) => void;

/** A block has one alarm. This keeps it up, with the newest message, until every cause has been cleared. */
export function alarmsOf<Cause extends string>({ alarm }: Pick<BlockServices, 'alarm'>): Alarms<Cause> {
  const standing = new Map<Cause, string>();
  return (cause, message) => {
    if (standing.get(cause) === message) return;
    standing.delete(cause);
    if (message !== undefined) standing.set(cause, message);
    alarm([...standing.values()].at(-1));
  };
}
