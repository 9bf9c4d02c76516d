import { type Notice, SINCE } from '../protocol/vocabulary.ts';
import { type Client, NEWEST_VERSION } from './client.ts';
import { parametersXml } from './parameters-xml.ts';
import type { Stage } from './stage.ts';

type Command = (stage: Stage, client: Client, words: readonly string[]) => Notice | undefined;

const reply = (text: string): Notice => ({ kind: 'reply', text });
const error = (text: string): Notice => ({ kind: 'error', text });
const PARSE_ERROR = error('Parse Error');
const COMPONENT_NAME =
  /^(2d(lin)?|3d(nolabels)?(res)?|6d(euler)?(res)?|(analog|force)(single)?|image|gazevector|timecode|skeleton)$/;
const ALL_COMPONENTS = ['3d', '3dnolabels', '6d', 'analog', 'timecode'];

function subscribe(
  stage: Stage,
  client: Client,
  words: readonly string[],
  share: number,
  once: boolean,
): Notice | undefined {
  const components = words.flatMap((word) => (word === 'all' ? ALL_COMPONENTS : word.split(':')[0]));
  if (!(share > 0) || components.length === 0 || !components.every((name) => COMPONENT_NAME.test(name)))
    return PARSE_ERROR;
  client.subscription = { components: [...new Set(components)], share: Math.min(1, share), credit: 1, once };
  stage.wanted();
  return stage.player.playing ? undefined : { kind: 'noData', text: '' };
}

/** The share of frames that `AllFrames`, `Frequency:n` or `FrequencyDivisor:n` asks for. */
function shareOf(word: string, rate: number): number {
  const [name, number] = word.split(':');
  if (name === 'frequency') return Number(number) / rate;
  if (name === 'frequencydivisor') return 1 / Number(number);
  return name === 'allframes' ? 1 : Number.NaN;
}

function forMaster(command: Command): Command {
  return (stage, client, words) =>
    stage.master === client ? command(stage, client, words) : error('You must be master to issue this command');
}

const COMMANDS: Record<string, Command> = {
  version(_, client, [wanted]) {
    if (wanted === undefined) return reply(`Version is 1.${client.version}`);
    const version = Number(/^1\.(\d+)$/.exec(wanted)?.[1]);
    if (client.lane === 'datagrams' || !(version >= SINCE.floats && version <= NEWEST_VERSION))
      return error('Version NOT supported');
    client.version = version;
    return reply(`Version set to ${wanted}`);
  },
  qtmversion: () => reply('QTM Version is 0.0 (Tutti simulator)'),
  byteorder: (_, client) => reply(`Byte order is ${client.bigEndian ? 'big' : 'little'} endian`),
  getstate: (stage) => ({ kind: 'event', text: stage.state }),
  getparameters(stage, client, sections) {
    const xml = parametersXml(stage.take.parameters, sections, client.version);
    return xml ? { kind: 'xml', text: xml } : error('Parameters not available');
  },
  getcurrentframe: (stage, client, words) => subscribe(stage, client, words, 1, true),
  streamframes(stage, client, [pace = '', ...words]) {
    if (pace !== 'stop') return subscribe(stage, client, words, shareOf(pace, stage.take.parameters.rate), false);
    client.subscription = undefined;
    return undefined;
  },
  releasecontrol(stage, client) {
    if (stage.master !== client) return reply('You are already a regular client');
    stage.master = undefined;
    return reply('You are now a regular client');
  },
  new: forMaster((stage) => {
    if (stage.state === 'Connected' || stage.state === 'Capture Started') return error('Already connected');
    stage.stop();
    stage.announce('Connected');
    return reply('Creating new connection');
  }),
  start: forMaster((stage, _, [source]) => {
    if (stage.state === 'Capture Started') return error('Measurement is already running');
    if (source === 'rtfromfile') {
      if (stage.player.playing) return error('RT from file already running');
      stage.play();
      return reply('Starting RT from file');
    }
    if (stage.state !== 'Connected') return error('Not connected. Create connection with new');
    stage.capture();
    return reply('Starting measurement');
  }),
  stop: forMaster((stage) => {
    if (!stage.player.playing) return error('No measurement is running');
    stage.stop();
    return reply('Stopping measurement');
  }),
};

function takeControl(stage: Stage, client: Client, password: string): Notice {
  if (stage.master === client) return reply('You are already master');
  if (stage.master) return error('127.0.0.1 is already master');
  if (stage.password !== '' && password !== stage.password) return error('Wrong or missing password');
  stage.master = client;
  return reply('You are now master');
}

/** Carries out a command as QTM would, and gives its answer if it has one. */
export function answerCommand(stage: Stage, client: Client, line: string): Notice | undefined {
  const [name, ...words] = line.trim().toLowerCase().split(/\s+/);
  if (name === 'takecontrol') return takeControl(stage, client, line.trim().slice(name.length).trim());
  return Object.hasOwn(COMMANDS, name) ? COMMANDS[name](stage, client, words) : PARSE_ERROR;
}
