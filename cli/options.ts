import { InvalidArgumentError } from 'commander';

/** A commander parser for a number in a range. */
export function numberOption(min: number, max: number, integer = false): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? Number.NaN : Number(text);
    if (value >= min && value <= max && (!integer || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`It must be a ${integer ? 'whole ' : ''}number from ${min} to ${max}.`);
  };
}

/** A commander parser for an option that may be given several times. */
export function collect(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}
