import { z } from 'zod';
import type { BlockInfo, ParamSpec } from '../block/declaration.ts';
import { patchShape } from './shape.ts';

type JsonSchema = Record<string, unknown>;

function paramSchema(spec: ParamSpec): JsonSchema {
  const text = { type: 'string' };
  switch (spec.kind) {
    case 'number':
      return { type: spec.integer ? 'integer' : 'number', minimum: spec.min, maximum: spec.max };
    case 'bool':
      return { type: 'boolean' };
    case 'choice':
      return { enum: spec.options.map(({ id }) => id) };
    case 'list':
      return { type: ['array', 'string'], items: text };
    case 'pairs':
      return { type: 'array', items: { type: 'array', items: text, minItems: 2, maxItems: 2 } };
    case 'trigger':
      return {};
    default:
      return text;
  }
}

function blockRule({ type, params }: BlockInfo): JsonSchema {
  const properties = Object.fromEntries(
    params.map((spec) => [spec.id, { title: spec.title, default: spec.default, ...paramSchema(spec) }]),
  );
  return {
    if: { properties: { type: { const: type } } },
    // biome-ignore lint/suspicious/noThenProperty: `then` is JSON Schema's own keyword.
    then: { properties: { params: { type: 'object', properties } } },
  };
}

/** The JSON Schema of a patch file, with the parameters of every block in the catalogue. */
export function patchJsonSchema(blocks: readonly BlockInfo[]): JsonSchema {
  const schema = z.toJSONSchema(patchShape, { io: 'input', target: 'draft-7' });
  const blockList = schema.properties?.blocks as { items: JsonSchema };
  blockList.items.allOf = blocks.filter((block) => block.params.length > 0).map(blockRule);
  return { title: 'Tutti patch', ...schema };
}
