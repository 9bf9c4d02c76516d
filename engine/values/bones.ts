import type { Bone } from './types.ts';

/** A bone as a patch stores it: by its two labels. */
export type LabelPair = readonly [string, string];

export function samePair<End>(a: readonly [End, End], b: readonly [End, End]): boolean {
  return (a[0] === b[0] && a[1] === b[1]) || (a[0] === b[1] && a[1] === b[0]);
}

/** The pairs as bones, less those that name a marker which is not there. */
export function bonesOfPairs(labels: readonly string[], pairs: readonly LabelPair[]): Bone[] {
  return pairs
    .map(([from, to]): Bone => [labels.indexOf(from), labels.indexOf(to)])
    .filter(([from, to]) => from >= 0 && to >= 0 && from !== to);
}

/** Applies a user's corrections to a set of bones. */
export function correctBones(
  labels: readonly string[],
  bones: readonly Bone[],
  added: readonly LabelPair[],
  removed: readonly LabelPair[],
): Bone[] {
  const unwanted = bonesOfPairs(labels, removed);
  const corrected = bones.filter((bone) => !unwanted.some((other) => samePair(bone, other)));
  for (const bone of bonesOfPairs(labels, added)) {
    if (!corrected.some((other) => samePair(bone, other))) corrected.push(bone);
  }
  return corrected;
}
