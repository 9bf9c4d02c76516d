export const PATCH_VERSION = 1;
export const PATCH_EXTENSION = '.patch.json';

// The index signatures carry the fields that this release does not know, so that they survive a save.

export interface PatchBlock {
  readonly id: string;
  readonly type: string;
  /** Shown instead of the type's title. */
  readonly title?: string;
  readonly params?: Readonly<Record<string, unknown>>;
  /** Its inputs pass straight to the outputs of the same type. */
  readonly bypassed?: boolean;
  /** The subpatch that holds it. Grouping changes nothing else, so it cannot lose a wire or disturb a run. */
  readonly parent?: string;
  /** Ports and parameters shown on that subpatch even with no wire: `in:id`, `out:id` or `param:id`. */
  readonly exposed?: readonly string[];
  readonly position?: readonly [number, number];
  readonly [unknown: string]: unknown;
}

export interface Wire {
  /** `block.output` */
  readonly from: string;
  /** `block.input` or `block.parameter` */
  readonly to: string;
  readonly [unknown: string]: unknown;
}

export interface Patch {
  readonly version: number;
  readonly name?: string;
  readonly blocks: readonly PatchBlock[];
  readonly wires: readonly Wire[];
  /** How the editor arranges its viewers. It has no effect on a run. */
  readonly layout?: Readonly<Record<string, unknown>>;
  readonly [unknown: string]: unknown;
}

export const EMPTY_PATCH: Patch = { version: PATCH_VERSION, blocks: [], wires: [] };

export const SUBPATCH_TYPE = 'core.subpatch';
export const NOTE_TYPE = 'core.note';
export const SEND_TYPE = 'core.send';
export const RECEIVE_TYPE = 'core.receive';
export const DEFAULT_SEND_NAME = 'signal';

export function splitEndpoint(endpoint: string): { block: string; port: string } {
  const dot = endpoint.lastIndexOf('.');
  return dot < 0 ? { block: endpoint, port: '' } : { block: endpoint.slice(0, dot), port: endpoint.slice(dot + 1) };
}

export function wireKey({ from, to }: Wire): string {
  return `${from} → ${to}`;
}
