import { type LabelPair, samePair } from '../../../engine/values/bones.ts';

export interface Corrections {
  readonly addBones: readonly LabelPair[];
  readonly removeBones: readonly LabelPair[];
}

/** The corrections that take away the bone between two markers if it is shown, and otherwise put it there. */
export function toggleBone(
  { addBones, removeBones }: Corrections,
  pair: LabelPair,
  isShown: boolean,
  isInSource: boolean,
): Corrections {
  const others = (pairs: readonly LabelPair[]): LabelPair[] => pairs.filter((other) => !samePair(other, pair));
  return {
    addBones: [...others(addBones), ...(!isShown && !isInSource ? [pair] : [])],
    removeBones: [...others(removeBones), ...(isShown && isInSource ? [pair] : [])],
  };
}
