import type { ReactNode } from 'react';

export function Figure({ name, value, isBad }: { name: string; value: string | number; isBad?: boolean }): ReactNode {
  return (
    <div data-bad={isBad || undefined}>
      <dt>{name}</dt>
      <dd>{value}</dd>
    </div>
  );
}

export function LastSeen({ seconds }: { seconds: number | undefined }): ReactNode {
  return (
    <Figure name="Last seen" value={seconds === undefined ? 'never' : seconds === 0 ? 'now' : `${seconds} s ago`} />
  );
}
