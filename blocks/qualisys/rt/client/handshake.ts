import { UserError } from '../../../../engine/index.ts';
import { parseParameters, type QtmParameters } from '../protocol/parameters.ts';
import { GREETING, SINCE } from '../protocol/vocabulary.ts';
import { type Conversation, orError, replyLike } from './conversation.ts';
import type { Link } from './link.ts';

const GREETING_MILLISECONDS = { reliable: 5000, lossy: 1000 };

export const versionReply = orError(replyLike(/^Version/i));

/** Resolves to the x of protocol version 1.x, or to undefined if nobody answers. */
export async function greet(talk: Conversation, { opening, reliable }: Link): Promise<number | undefined> {
  const patience = reliable ? GREETING_MILLISECONDS.reliable : GREETING_MILLISECONDS.lossy;
  const greeting = await talk.ask(
    opening ? [opening] : [],
    orError(replyLike(new RegExp(`^${GREETING}`, 'i'))),
    patience,
  );
  if (!greeting) return undefined;
  if (greeting.kind === 'error') throw new UserError(`QTM refuses the connection: ${greeting.text}`);
  if (opening) {
    // Over OSC there is no choice: QTM speaks its newest.
    const answer = await talk.ask(['Version'], versionReply);
    return answer && Number(/ 1\.(\d+)/.exec(answer.text)?.[1] ?? SINCE.subframes);
  }
  for (let version: number = SINCE.subframes; version >= SINCE.floats; version--) {
    const answer = await talk.ask([`Version 1.${version}`], versionReply);
    if (!answer) return undefined;
    if (/^Version set/i.test(answer.text)) return version;
  }
  throw new UserError(`This QTM is too old: its real-time protocol must be version 1.${SINCE.floats} or later.`);
}

/** A section at a time: an idle QTM refuses some, and all together may not fit a datagram. */
export async function fetchParameters(
  talk: Conversation,
  version: number,
  complain: (error: unknown) => void,
): Promise<QtmParameters> {
  const parameters: QtmParameters = {};
  for (const section of ['General', '3D', '6D', 'Analog', ...(version >= SINCE.skeleton ? ['Skeleton'] : [])]) {
    const answer = await talk.ask(
      [`GetParameters ${section}`],
      orError((notice) => notice.kind === 'xml' || replyLike(/not available/i)(notice)),
    );
    try {
      if (answer?.kind === 'xml') Object.assign(parameters, parseParameters(answer.text));
    } catch (error) {
      complain(error);
    }
  }
  return parameters;
}

/** From everything down to the bare markers, for a QTM that refuses to stream what it does not have. */
function componentChoices(version: number, { bodies, analog, skeleton }: QtmParameters): string[] {
  const listed = (wanted: Record<string, unknown>): string =>
    ['3D', '3DNoLabels', ...Object.keys(wanted).filter((name) => wanted[name])].join(' ');
  const present = { '6D': bodies?.labels.length, Analog: analog?.length, 'Skeleton:global': skeleton?.labels.length };
  const Timecode = version >= SINCE.timecode;
  const everything = { '6D': true, Analog: true, 'Skeleton:global': version >= SINCE.skeleton, Timecode };
  return [...new Set([listed(everything), listed({ ...present, Timecode }), listed(present), listed({})])];
}

export function asksForEverything(components: string | undefined, version: number): boolean {
  return components === componentChoices(version, {})[0];
}

/** Resolves to the components that QTM agreed to stream, or to undefined if it does not answer. */
export async function requestStream(
  talk: Conversation,
  version: number,
  parameters: QtmParameters,
): Promise<string | undefined> {
  let refusal: string | undefined;
  for (const components of componentChoices(version, parameters)) {
    // Success has no reply, so a harmless question follows, and an error before its answer is the refusal.
    refusal = undefined;
    const answer = await talk.ask([`StreamFrames AllFrames ${components}`, 'Version'], (notice) => {
      if (notice.kind === 'error') refusal = notice.text;
      return notice.kind === 'reply' && versionReply(notice);
    });
    if (refusal === undefined) return answer && components;
  }
  throw new UserError(`QTM refuses to stream: ${refusal}`);
}
