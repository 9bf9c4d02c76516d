import { across, cross, dot, minus, norm, unit, type Vector } from '../../mocap/vector.ts';

interface Face {
  readonly a: number;
  readonly b: number;
  readonly c: number;
  /** The outward normal, twice as long as the face's area. */
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly size: number;
}

/** A point this near to a plane, as a share of the set's size, lies in it. */
const FLAT = 1e-10;

function faceOf(points: readonly Vector[], a: number, b: number, c: number): Face {
  const normal = cross(minus(points[b], points[a]), minus(points[c], points[a]));
  return { a, b, c, x: normal[0], y: normal[1], z: normal[2], size: norm(normal) };
}

function furthest(points: readonly Vector[], distance: (offset: Vector) => number): number {
  const distances = points.map((point) => distance(minus(point, points[0])));
  return distances.indexOf(Math.max(...distances));
}

function hasEdge({ a, b, c }: Face, from: number, to: number): boolean {
  return (a === from && b === to) || (b === from && c === to) || (c === from && a === to);
}

/** The surface area of the smallest convex shape round some points; NaN if they lie in one plane. */
export function hullArea(points: readonly Vector[]): number {
  if (points.length < 4) return Number.NaN;
  const second = furthest(points, norm);
  const span = minus(points[second], points[0]);
  const [slack, axis] = [FLAT * norm(span), unit(span)];
  if (slack === 0) return Number.NaN;
  const third = furthest(points, (offset) => norm(across(offset, axis)));
  const normal = cross(axis, minus(points[third], points[0]));
  if (norm(normal) <= slack) return Number.NaN;
  const fourth = furthest(points, (offset) => Math.abs(dot(offset, normal)));
  if (Math.abs(dot(minus(points[fourth], points[0]), normal)) <= slack * norm(normal)) return Number.NaN;

  // From a triangle with two sides, each point outside replaces the faces that it sees with a cone.
  let faces = [faceOf(points, 0, second, third), faceOf(points, 0, third, second)];
  for (const index of [fourth, ...points.keys()]) {
    const point = points[index];
    const seen: Face[] = [];
    const kept: Face[] = [];
    for (const face of faces) {
      const corner = points[face.a];
      const height =
        face.x * (point[0] - corner[0]) + face.y * (point[1] - corner[1]) + face.z * (point[2] - corner[2]);
      (height > slack * face.size ? seen : kept).push(face);
    }
    const raise = (from: number, to: number): void => {
      if (!seen.some((other) => hasEdge(other, to, from))) kept.push(faceOf(points, from, to, index));
    };
    for (const { a, b, c } of seen) {
      raise(a, b);
      raise(b, c);
      raise(c, a);
    }
    faces = kept;
  }
  return faces.reduce((area, { size }) => area + size / 2, 0);
}
