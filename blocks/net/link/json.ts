import type { z } from 'zod';
import { BadMessage } from './parts.ts';

export function jsonBytes(value: unknown): Buffer {
  return Buffer.from(JSON.stringify(value));
}

export function readJson<Value>(bytes: Buffer, shape: z.ZodType<Value>): Value {
  try {
    return shape.parse(JSON.parse(bytes.toString('utf8')));
  } catch {
    throw new BadMessage();
  }
}
