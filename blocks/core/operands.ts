/** The ports that every two-number block has. B is a parameter until something is wired to it. */
export function operands(defaultB: number) {
  return {
    inputs: { a: { type: 'double', title: 'A' } },
    outputs: { value: { type: 'double', title: 'Value' } },
    params: { b: { kind: 'number', title: 'B', default: defaultB, change: 'hot', operand: true } },
  } as const;
}
