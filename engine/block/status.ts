/** What a block has to say for itself during a run. Plain data, which goes to the page as it is. */
export interface BlockStatus {
  error?: string;
  alarm?: string;
  text?: string;
  finished?: boolean;
  warnings?: string[];
  losses?: Record<string, number>;
  suggestions?: Record<string, readonly string[]>;
}

/** Something that a run reports as it happens. `loss` comes once for each kind; the totals are in the status. */
export interface RunEvent {
  readonly kind: 'error' | 'alarm' | 'warning' | 'loss';
  readonly block: string;
  readonly message: string;
}

export type RunState = 'starting' | 'running' | 'paused' | 'stopping' | 'stopped';
