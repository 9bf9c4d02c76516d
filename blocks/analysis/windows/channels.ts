import { LIMITS, type Series, UserError } from '../../../engine/index.ts';
import { eachPair } from './results.ts';
import type { Channels } from './windowed.ts';

/** `Violin1 density`, or `density` for a channel or person with no name of its own. */
export function named(names: readonly string[], what: string, unit = ''): Channels {
  return {
    labels: names.map((name) => (name === '' || name === 'value' ? what : `${name} ${what}`.trim())),
    units: names.map(() => unit),
  };
}

/** The units of a series, each changed, where it has one. */
export function unitsOf({ labels, units }: Channels, change: (unit: string) => string): string[] {
  return labels.map((_, at) => (units?.[at] ? change(units[at]) : ''));
}

/** The unit of a derivative. */
export function perSecond(unit: string, order: number): string {
  const [, base, power] = /^(.*?)(\/s[²³⁴⁵⁶]?)?$/s.exec(unit) ?? [];
  const powers = ['', '/s', '/s²', '/s³', '/s⁴', '/s⁵', '/s⁶'];
  return base + (powers[powers.indexOf(power ?? '') + order] ?? power + powers[order]);
}

/** A matrix, row by row, as the matrix and leader viewers take it. */
export function matrixOf(names: readonly string[], unit = ''): Channels {
  const labels = eachPair(names, (from, to) => `${from}→${to}`);
  return { labels, units: labels.map(() => unit) };
}

/** A curve of `count` points for each name. */
export function curvesOf(
  names: readonly string[],
  count: number,
  place: (at: number) => number,
  unit: string,
): Channels {
  if (names.length * count > LIMITS.channels) {
    throw new UserError(
      `These settings give ${names.length * count} values in a row, and the limit is ${LIMITS.channels}. Select fewer channels, or ask for a narrower range.`,
    );
  }
  const places = Array.from({ length: count }, (_, at) => `${Number(place(at).toFixed(4))} ${unit}`.trim());
  return { labels: names.flatMap((name) => places.map((text) => `${name} at ${text}`)) };
}

export function checkEnsemble({ labels }: Series, fewest = 2): void {
  if (labels.length < fewest)
    throw new UserError('This compares channels, and it got only one. Join one for each player with a Resample block.');
  if (labels.length > LIMITS.ensembleChannels) {
    throw new UserError(
      `This compares up to ${LIMITS.ensembleChannels} channels, and it got ${labels.length}. Select one for each player first.`,
    );
  }
}
