import { type Node, type ParseError, parseTree, printParseErrorCode, visit } from 'jsonc-parser';
import { UserError } from '../errors.ts';
import { LIMITS } from '../limits.ts';
import { lastAtOrBelow } from '../values/search.ts';
import type { Patch } from './document.ts';
import { type JsonPath, readShape } from './shape.ts';
import { upgradePatch } from './upgrade.ts';

const SYNTAX_CAUSES: Record<string, string> = {
  CommaExpected: 'a comma is missing',
  ColonExpected: 'a colon is missing',
  CloseBraceExpected: 'a closing } is missing',
  CloseBracketExpected: 'a closing ] is missing',
  PropertyNameExpected: 'a name in double quotes should follow; look for a comma too many',
  ValueExpected: 'a value should follow; look for a comma too many',
  EndOfFileExpected: 'there is text after the end of the patch',
  UnexpectedEndOfString: 'a closing quote is missing',
  InvalidEscapeCharacter: 'a backslash must be written twice, or as / in a path',
  InvalidCommentToken: 'a patch file cannot hold comments; use a Note block',
  InvalidSymbol: 'this is not JSON; names and text need straight double quotes',
};

/** Finds the lines once, since a large patch can have a fault in every block. */
function placesIn(text: string): (offset: number) => string {
  const starts = [0];
  for (const { index, 0: lineEnd } of text.matchAll(/\r\n?|\n/g)) starts.push(index + lineEnd.length);
  return (offset) => {
    const line = lastAtOrBelow(starts, offset);
    return `line ${line + 1}, column ${offset - starts[line] + 1}`;
  };
}

/** Finds the line and column of parts of a patch's text, or of the nearest part that is there. */
export function locatorFor(text: string): (path: JsonPath) => string {
  const tree = parseTree(text);
  const placeOf = placesIn(text);
  const fields = new Map<Node, Map<unknown, Node | undefined>>();
  const childOf = (node: Node, step: JsonPath[number]): Node | undefined => {
    if (node.type === 'array') return node.children?.[Number(step)];
    if (!fields.has(node))
      fields.set(node, new Map(node.children?.map(({ children: [name, value] = [] }) => [name?.value, value])));
    return fields.get(node)?.get(step);
  };
  return (path) => {
    let node = tree;
    for (const step of path) {
      const child = node && childOf(node, step);
      if (!child) break;
      node = child;
    }
    return placeOf(node?.offset ?? 0);
  };
}

/** Stops at the first fault, which also keeps a hostile depth of brackets off the stack. */
function checkSyntax(text: string, fileName: string): void {
  let depth = 0;
  const refuse = (offset: number, cause: string): never => {
    throw new UserError(`${fileName}, ${placesIn(text)(offset)}: ${cause}.`);
  };
  const enter = (offset: number): void => {
    if (++depth > LIMITS.nesting) refuse(offset, `brackets are nested deeper than the limit of ${LIMITS.nesting}`);
  };
  const leave = (): void => {
    depth--;
  };
  const onError = (code: ParseError['error'], offset: number, length: number): void => {
    const cutOff = depth > 0 && offset + length >= text.trimEnd().length && !/[}\]]\s*$/.test(text.slice(offset));
    const notANumber = /^-?(?:NaN|Infinity)\b/.exec(text.slice(offset, offset + 10))?.[0];
    const cause = notANumber
      ? `a patch cannot hold ${notANumber}; give an ordinary number`
      : (SYNTAX_CAUSES[printParseErrorCode(code)] ?? 'this is not valid JSON');
    refuse(offset, cutOff ? 'the file is cut off here' : cause);
  };
  // An object with such a field cannot be made into text, as the value of a parameter may be.
  const onObjectProperty = (name: string, offset: number): void => {
    if (name === 'toString') refuse(offset, 'a patch cannot hold a field named "toString"');
  };
  const visitor = {
    onObjectProperty,
    onObjectBegin: enter,
    onArrayBegin: enter,
    onObjectEnd: leave,
    onArrayEnd: leave,
    onError,
  };
  visit(text, visitor, { disallowComments: true });
}

/** Reads a patch's text. Throws a `UserError` with the file, the line and the cause. */
export function parsePatch(text: string, fileName: string): Patch {
  if (text.trim() === '') throw new UserError(`${fileName}: the file is empty.`);
  if (!/^\s*[{[/]/.test(text)) {
    throw new UserError(`${fileName}, line 1: this is not a Tutti patch, which is JSON and begins with {.`);
  }
  checkSyntax(text, fileName);
  const result = readShape(upgradePatch(JSON.parse(text), fileName));
  if ('patch' in result) return result.patch;
  throw new UserError(`${fileName}, ${locatorFor(text)(result.fault.path)}: ${result.fault.message}.`);
}
