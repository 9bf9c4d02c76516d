import type { Patch } from './document.ts';

const KEY_ORDER = {
  patch: ['$schema', 'version', 'name', 'blocks', 'wires'],
  block: ['id', 'type', 'title', 'params', 'bypassed', 'parent', 'exposed', 'position'],
  wire: ['from', 'to'],
};

/** The known keys in their order, then the others alphabetically. */
function orderedEntries(object: object, first: readonly string[] = []): [string, unknown][] {
  const rank = (key: string): number => (first.includes(key) ? first.indexOf(key) : first.length);
  return Object.entries(object)
    .filter(([, value]) => value !== undefined)
    .sort(([a], [b]) => rank(a) - rank(b) || (a < b ? -1 : 1));
}

function inline(value: unknown, first?: readonly string[]): string {
  if (Array.isArray(value)) return `[${value.map((item) => inline(item ?? null)).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const fields = orderedEntries(value, first).map(([key, field]) => `${JSON.stringify(key)}: ${inline(field)}`);
  return fields.length > 0 ? `{ ${fields.join(', ')} }` : '{}';
}

function lineEach(lines: readonly string[], open: string, close: string): string {
  return lines.length > 0 ? `${open}\n    ${lines.join(',\n    ')}\n  ${close}` : open + close;
}

/** The same patch always gives the same text, with a line for each block and wire, so a small edit is a small diff. */
export function serializePatch(patch: Patch): string {
  const spread: Record<string, () => string> = {
    blocks: () =>
      lineEach(
        patch.blocks.map((block) => inline(block, KEY_ORDER.block)),
        '[',
        ']',
      ),
    wires: () =>
      lineEach(
        patch.wires.map((wire) => inline(wire, KEY_ORDER.wire)),
        '[',
        ']',
      ),
    layout: () =>
      lineEach(
        orderedEntries(patch.layout ?? {}).map(([key, part]) => `${inline(key)}: ${inline(part)}`),
        '{',
        '}',
      ),
  };
  const fields = orderedEntries(patch, KEY_ORDER.patch).map(
    ([key, value]) => `  ${JSON.stringify(key)}: ${Object.hasOwn(spread, key) ? spread[key]() : inline(value)}`,
  );
  return `{\n${fields.join(',\n')}\n}\n`;
}
