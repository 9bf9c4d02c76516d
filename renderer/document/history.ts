const MOST_STEPS = 1000;
const MERGE_MILLISECONDS = 1000;

/** Whole states, which share all that an edit did not touch. Undo cannot damage a patch, since it replays nothing. */
export interface History<State> {
  readonly present: State;
  readonly past: readonly State[];
  readonly future: readonly State[];
  readonly lastGesture?: { readonly name: string; readonly at: number };
}

export function historyOf<State>(present: State): History<State> {
  return { present, past: [], future: [] };
}

/** Changes in quick succession with the same `gesture`, such as dragging a slider, become one step. */
export function record<State>(history: History<State>, present: State, gesture?: string, at = 0): History<State> {
  if (present === history.present) return history;
  const { lastGesture, past } = history;
  const merges = lastGesture && lastGesture.name === gesture && at - lastGesture.at < MERGE_MILLISECONDS;
  return {
    present,
    past: merges ? past : [...past.slice(1 - MOST_STEPS), history.present],
    future: [],
    lastGesture: gesture === undefined ? undefined : { name: gesture, at },
  };
}

export function undone<State>(history: History<State>): History<State> {
  const { present, past, future } = history;
  return past.length === 0
    ? history
    : { present: past[past.length - 1], past: past.slice(0, -1), future: [present, ...future] };
}

export function redone<State>(history: History<State>): History<State> {
  const { present, past, future } = history;
  return future.length === 0 ? history : { present: future[0], past: [...past, present], future: future.slice(1) };
}
