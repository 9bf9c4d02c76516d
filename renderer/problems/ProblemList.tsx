import './problems.css';
import type { ReactNode } from 'react';
import { reveal } from '../canvas/viewport.ts';
import { removeWires } from '../document/edits/wires.ts';
import { commit } from '../document/store.ts';
import { useProblems } from './problems.ts';

const MOST_LISTED = 200;

export function ProblemCount(): ReactNode {
  const problems = useProblems((state) => state.problems);
  if (problems.length === 0) return null;
  return (
    <span className="problem-count" data-severity={problems[0].severity}>
      {problems.length}
    </span>
  );
}

export function ProblemList(): ReactNode {
  const problems = useProblems((state) => state.problems);
  if (problems.length === 0) return <p className="empty">No problems.</p>;
  return (
    <ul className="problems">
      {problems.slice(0, MOST_LISTED).map(({ key, severity, subject, message, block, wire }) => (
        <li key={key} data-severity={severity}>
          <button type="button" className="problem" onClick={() => reveal(block ?? '', wire)}>
            <strong>{subject}</strong>
            <span>{message}</span>
          </button>
          {wire && (
            <button type="button" onClick={() => commit((patch) => removeWires(patch, new Set([wire])))}>
              Remove this wire
            </button>
          )}
        </li>
      ))}
      {problems.length > MOST_LISTED && <li className="empty">And {problems.length - MOST_LISTED} more.</li>}
    </ul>
  );
}
