import { UserError } from '../../../../engine/index.ts';
import { type Conversation, orError, replyLike } from './conversation.ts';

/** The cameras take a while to come up after `New`. */
const CAMERAS_MILLISECONDS = 30_000;
const RETRY_MILLISECONDS = 250;

export type CaptureCommand = 'Start' | 'Stop';

const DONE: Record<CaptureCommand, RegExp> = {
  Start: /^Starting|already running/i,
  Stop: /^Stopping|^No measurement is running/i,
};

const anyAnswer = orError(replyLike(/^(?!Version)/i));

/** Takes control of QTM, gives the command and hands control back. Throws a `UserError` with QTM's own refusal. */
export async function commandCapture(talk: Conversation, command: CaptureCommand, password: string): Promise<void> {
  const say = async (words: string): Promise<string> => (await talk.ask([words], anyAnswer))?.text ?? 'no answer';
  const control = await say(`TakeControl ${password}`.trim());
  if (!/^You are (now|already) master/i.test(control))
    throw new UserError(
      `QTM does not hand over control ("${control}"). Allow client control in QTM's real-time options, and check the password.`,
    );
  try {
    let answer = await say(command);
    if (command === 'Start' && /^Not connected/i.test(answer)) {
      // `New` never discards a measurement: QTM refuses it while one is unsaved.
      const opened = await say('New');
      if (!/^Creating|^Already/i.test(opened)) answer = opened;
      for (
        let waited = 0;
        /^Not connected/i.test(answer) && waited < CAMERAS_MILLISECONDS;
        waited += RETRY_MILLISECONDS
      ) {
        await talk.ask([], ({ kind }) => kind === 'event', RETRY_MILLISECONDS);
        answer = await say(command);
      }
    }
    if (!DONE[command].test(answer)) throw new UserError(`QTM refuses ("${answer}").`);
  } finally {
    await say('ReleaseControl');
  }
}
