import type { BlockInstance, BlockServices, Output } from '../../engine/index.ts';

/** A control sends its value when the run begins, and whenever it changes. */
export function control<Value>(
  { tick, now }: Pick<BlockServices, 'tick' | 'now'>,
  output: Output<Value>,
  value: () => Value,
): BlockInstance {
  const send = (): void => output.emit(value());
  return { begin: () => tick(now(), send), process: send };
}
