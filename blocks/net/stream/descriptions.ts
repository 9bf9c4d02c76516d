import { z } from 'zod';
import { LIMITS } from '../../../engine/index.ts';

// What stays the same from one value of a stream to the next. It travels as JSON, ahead of the numbers.

const rate = z.number().positive().max(1e9);
const colors = z.array(z.int()).max(10 * LIMITS.markers);
const index = z.int().nonnegative();

export const frameRateShape = z.object({
  numerator: rate,
  denominator: rate,
  nominal: z.int().positive(),
  drop: z.boolean(),
});

const points = z
  .object({
    labels: z.array(z.string()).max(LIMITS.markers),
    rate: rate.optional(),
    bones: z.array(z.tuple([index, index])).optional(),
    colors: colors.optional(),
    boneColors: colors.optional(),
    up: z.enum(['x', 'y', 'z', '-x', '-y', '-z']).optional(),
  })
  .refine(({ labels, bones = [] }) => bones.every((bone) => Math.max(...bone) < labels.length));

const names = z.array(z.string()).max(3 * LIMITS.markers);

export const DESCRIPTIONS = {
  markers: points,
  bodies: points,
  series: z.object({ labels: names, rate: rate.optional(), units: names.optional() }),
  audio: z.object({ sampleRate: rate, channelCount: index.min(1).max(LIMITS.channels) }),
  time: z.object({ frameRate: frameRateShape.optional() }),
};
