import { UserError } from '../errors.ts';
import type { LabelPair } from '../values/bones.ts';
import { parseTimecode } from '../values/timecode.ts';
import type { PortType } from '../values/types.ts';
import type { BlockInfo, Condition, NumberParam, ParamSpec } from './declaration.ts';

export type StoredParams = Readonly<Record<string, unknown>> | undefined;

const isText = (value: unknown): value is string => typeof value === 'string';
const isPair = (value: unknown): value is LabelPair =>
  Array.isArray(value) && value.length === 2 && value.every(isText);

function describeNumber({ integer, min, max }: NumberParam): string {
  const noun = integer ? 'a whole number' : 'a number';
  if (min !== undefined && max !== undefined) return `${noun} from ${min} to ${max}`;
  if (min !== undefined) return `${noun} of ${min} or more`;
  return max === undefined ? noun : `${noun} of ${max} or less`;
}

/** What the parameter wants, in words, if `value` is not that. */
function unmetWant(spec: ParamSpec, value: unknown): string | false {
  switch (spec.kind) {
    case 'number': {
      const valid = spec.integer ? Number.isInteger(value) : Number.isFinite(value);
      const inRange = Number(value) >= (spec.min ?? -Infinity) && Number(value) <= (spec.max ?? Infinity);
      return !(valid && inRange) && describeNumber(spec);
    }
    case 'bool':
      return typeof value !== 'boolean' && 'true or false';
    case 'text':
      return !isText(value) && 'text in quotes';
    case 'file':
      return (!isText(value) || value.includes('\0')) && 'a file name in quotes';
    case 'choice':
      return !spec.options.some(({ id }) => id === value) && `one of ${spec.options.map(({ id }) => id).join(', ')}`;
    case 'timecode':
      return value !== spec.default && !(isText(value) && parseTimecode(value)) && 'a timecode such as 10:00:00:00';
    case 'list':
      return !(Array.isArray(value) && value.every(isText)) && 'a list of names';
    case 'pairs':
      return !(Array.isArray(value) && value.every(isPair)) && 'a list of pairs of names';
    case 'trigger':
      return false;
  }
}

/** Names typed on one line or several, between commas, semicolons or tabs. */
export function splitNames(text: string): string[] {
  return text
    .split(/[,;\t\r\n]/)
    .map((name) => name.trim())
    .filter((name) => name !== '');
}

/** Why a text parameter may not hold this value, if it may not. */
export function whyForbidden(spec: ParamSpec, value: unknown): string | undefined {
  const forbid = spec.kind === 'text' ? spec.forbid : undefined;
  return forbid && isText(value) && value.includes(forbid.sign) ? forbid.reason : undefined;
}

/** The value that the block sees. Throws a `UserError` that says what is wanted. */
export function checkParam(spec: ParamSpec, given: unknown): unknown {
  const reason = whyForbidden(spec, given);
  if (reason) throw new UserError(`${spec.title}: ${reason}`);
  let value = given;
  if (spec.kind === 'choice' && typeof given === 'number') value = String(given);
  if (spec.kind === 'list' && isText(given)) value = splitNames(given);
  const want = unmetWant(spec, value);
  if (!want) return value;
  const shown = typeof given === 'number' ? String(given) : JSON.stringify(given)?.slice(0, 80);
  throw new UserError(`${spec.title} must be ${want}, not ${shown}.`);
}

/** Reads a value as it is typed on a command line or in a form. */
export function parseParam(spec: ParamSpec, text: string): unknown {
  const isJson = spec.kind === 'bool' || ((spec.kind === 'list' || spec.kind === 'pairs') && text.startsWith('['));
  let value: unknown = text;
  if (spec.kind === 'number' && text.trim() !== '') {
    // A decimal comma, unless it could be a thousands mark as in 48,000.
    const number = Number(/^\s*-?[1-9]\d{0,2},\d{3}\s*$/.test(text) ? text : text.replace(',', '.'));
    if (!Number.isNaN(number)) value = number;
  } else if (isJson) {
    try {
      value = JSON.parse(text);
    } catch {
      // The check below says what is wanted.
    }
  }
  return checkParam(spec, value);
}

/** The type of wire that drives a parameter; none drives a list of pairs. */
export function paramPortType(spec: ParamSpec): PortType | undefined {
  if (spec.kind === 'number') return spec.integer ? 'int' : 'double';
  if (spec.kind === 'bool' || spec.kind === 'trigger') return spec.kind;
  if (spec.kind === 'timecode') return 'time';
  return spec.kind === 'pairs' ? undefined : 'string';
}

export function paramValue(info: BlockInfo, stored: StoredParams, id: string): unknown {
  return stored?.[id] ?? info.params.find((spec) => spec.id === id)?.default;
}

/** Whether a port or parameter exists under these settings. */
export function isActive({ when }: { readonly when?: Condition }, info: BlockInfo, stored: StoredParams): boolean {
  if (!when) return true;
  const value = String(paramValue(info, stored, when.param));
  return when.is.some((wanted) => String(wanted) === value);
}
