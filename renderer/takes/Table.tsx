import type { ReactNode } from 'react';

export function Table({ headings, children }: { headings: readonly string[]; children: ReactNode }): ReactNode {
  return (
    <table className="take-table">
      <thead>
        <tr>
          {headings.map((heading) => (
            <th key={heading}>{heading}</th>
          ))}
        </tr>
      </thead>
      <tbody>{children}</tbody>
    </table>
  );
}
