// Writes the block reference and the JSON Schema from the built declarations. With --check, fails if they are stale.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { builtInBlocks } from '../dist/blocks/index.js';
import { patchJsonSchema } from '../dist/engine/patch/json-schema.js';
import { ROOT } from './steps.js';

const code = (text) => `\`${text}\``;
const cell = (...parts) =>
  parts.filter(Boolean).join(' ').replaceAll('|', '\\|').replaceAll('<', '&lt;').replaceAll('\n', ' ');
const condition = ({ when }) => when && `Only while ${code(when.param)} is ${when.is.join(' or ')}.`;
const meaning = (spec) => cell(`${spec.title}${spec.unit ? ` (${spec.unit})` : ''}.`, spec.help, condition(spec));

function allowed(spec) {
  if (spec.kind === 'choice') return spec.options.map(({ id }) => code(id)).join(', ');
  if (spec.kind !== 'number') return spec.kind;
  const range = `${spec.min === undefined ? '' : ` from ${spec.min}`}${spec.max === undefined ? '' : ` to ${spec.max}`}`;
  return (spec.integer ? 'int' : 'double') + range;
}

function portRow(side, port) {
  const types =
    [port.type, ...(port.also ?? [])].join(', ') + (port.multiple ? '; many wires' : port.optional ? '; optional' : '');
  return `| ${side} | ${code(port.id)} | ${types} | | ${meaning(port)} |`;
}

function paramRow(spec) {
  const shown = spec.default === undefined || spec.default.length === 0 ? '' : code(cell(String(spec.default)));
  return `| param | ${code(spec.id)} | ${allowed(spec)} | ${shown} | ${meaning(spec)} |`;
}

function blockSection({ type, title, help, example, liveOnly, inputs, outputs, params }) {
  const rows = [
    ...inputs.map((port) => portRow('in', port)),
    ...outputs.map((port) => portRow('out', port)),
    ...params.map(paramRow),
  ];
  const table = rows.length > 0 ? ['| | Id | Type | Default | Meaning |', '|---|---|---|---|---|', ...rows, ''] : [];
  return [
    `### ${code(type)}: ${title}`,
    '',
    help + (liveOnly ? ' Live runs only.' : ''),
    '',
    `*Example.* ${example}`,
    '',
    ...table,
  ].join('\n');
}

const families = [...new Set(builtInBlocks.map(({ type }) => type.split('.')[0]))];
const reference = [
  '# Block reference\n',
  "Generated from the blocks' declarations by `npm run reference`. A wire may end on an input or on a parameter.\n",
  `${families.map((family) => `[${family}](#${family})`).join(' · ')}\n`,
  ...families.flatMap((family) => [
    `## ${family}\n`,
    ...builtInBlocks.filter(({ type }) => type.startsWith(`${family}.`)).map(blockSection),
  ]),
].join('\n');

const { properties, ...outline } = patchJsonSchema(builtInBlocks);
const { allOf: rules, ...block } = properties.blocks.items;
// A line for each block's rule keeps the file short and its changes readable.
const schema = JSON.stringify(
  { ...outline, properties: { ...properties, blocks: { ...properties.blocks, items: { ...block, allOf: 'RULES' } } } },
  null,
  2,
).replace('"RULES"', () => `[\n${rules.map((rule) => `          ${JSON.stringify(rule)}`).join(',\n')}\n        ]`);

for (const [name, text] of [
  ['docs/blocks.md', reference],
  ['docs/patch.schema.json', `${schema}\n`],
]) {
  const path = join(ROOT, name);
  if (!process.argv.includes('--check')) writeFileSync(path, text);
  else if (!existsSync(path) || readFileSync(path, 'utf8') !== text) {
    console.error(`${name} is out of date. Run: npm run build && npm run reference`);
    process.exitCode = 1;
  }
}
