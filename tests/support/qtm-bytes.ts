// QTM's packets spelled out from its protocol description, with none of the product's code.

import { bundle, message } from './osc-bytes.ts';

export const u32 = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer);
export const f32 = (...values: number[]) => Buffer.from(Float32Array.from(values).buffer);

/** A packet and a component are both a size, a type and a body. */
export function sized(type: number, ...parts: Buffer[]) {
  const body = Buffer.concat(parts);
  return Buffer.concat([u32(8 + body.length, type), body]);
}

export const textPacket = (type: number, text: string) => sized(type, Buffer.from(`${text}\0`));

export function dataPacket(micros: number, number: number, ...components: Buffer[]) {
  return sized(3, u32(micros % 2 ** 32, micros / 2 ** 32, number, components.length), ...components);
}

/** A count, a drop rate of 5 and an out-of-sync rate of 7. */
export const prefix = (count: number) => Buffer.concat([u32(count), Buffer.from([5, 0, 7, 0])]);

/** 01:36:04, frame 14, subframe 1, valid. */
export const SMPTE_WORD = -2141444991;

export function oscHeader(micros: number, number: number, smpte = 0) {
  return message('/qtm/data', 'iiiiiii', Math.floor(micros / 2 ** 32), micros % 2 ** 32, smpte, number, 0, 0, 1);
}

export const settingsXml = (sections: string) => `<QTM_Parameters_Ver_1.20>${sections}</QTM_Parameters_Ver_1.20>`;

export const labelsXml = (...labels: string[]) =>
  `<The_3D>${labels.map((label) => `<Label><Name>${label}</Name></Label>`).join('')}</The_3D>`;

export const SKELETON_XML =
  '<Skeletons><Skeleton Name="Ann"><Segment Name="Hips" ID="1"/><Segment Name="Spine" ID="5" Parent_ID="1"/></Skeleton></Skeletons>';

/** A quarter turn about z: as a matrix column by column, and as a quaternion. */
export const QUARTER_TURN = [0, 1, 0, -1, 0, 0, 0, 0, 1];
export const QUARTER_QUATERNION = [0, 0, Math.SQRT1_2, Math.SQRT1_2];

export const rounded = (values: ArrayLike<number> = []) =>
  Array.from(values, (value) => Math.round(value * 1e4) / 1e4 + 0);

// Frames with every component, and one of a kind that is not read.
export const FULL_BINARY_FRAME = dataPacket(
  5e9,
  213,
  sized(99, u32(1, 2, 3)),
  sized(1, prefix(2), f32(1, 2, 3), Buffer.alloc(12, 0xff)),
  sized(2, prefix(1), f32(4, 5, 6), u32(41)),
  sized(5, prefix(1), f32(7, 8, 9, ...QUARTER_TURN)),
  sized(3, u32(1, 1, 2, 3, 600), f32(1, 2, 3, 10, 20, 30)),
  sized(17, u32(2, 1, 26, 99, 0, 0, 0x005c2481)),
  sized(18, u32(1, 1, 5), f32(1, 1, 1, ...QUARTER_QUATERNION)),
);

export const FULL_OSC_FRAME = bundle(
  oscHeader(2 ** 32 + 2 ** 31, 213, SMPTE_WORD),
  message('/qtm/3d/Rod - 1', 'fff', 1, 2, 3),
  bundle(message('/qtm/3d_res/città', 'ffff', 4, 5, 6, 0.5), message('/qtm/3d/Gone', 'fff', Number.NaN, 1, 1)),
  message('/qtm/3d_no_labels/', 'ifffifffi', 2, 7, 8, 9, 41, 10, 11, 12, 43),
  message('/qtm/6d/Bow', 'f'.repeat(12), 1, 2, 3, ...QUARTER_TURN),
  message('/qtm/6d_euler/Bow', 'ffffff', 9, 9, 9, 0, 0, 0),
  message('/qtm/6d_euler_res/Cello', 'fffffff', 4, 5, 6, 90, 0, 90, 0.5),
  message('/qtm/6d_res/Lost', 'f'.repeat(13), ...Array(12).fill(0), -1),
  message('/qtm/skeleton/Ann/Hips', 'ifffffff', 1, 7, 8, 9, ...QUARTER_QUATERNION),
  message('/qtm/analog', 'iiiiiffffff', 1, 1, 2, 3, 600, 1, 2, 3, 10, 20, 30),
  message('/qtm/force', 'iii', 1, 1, 0),
);
