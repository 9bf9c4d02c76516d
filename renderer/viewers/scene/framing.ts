import { Box3, Vector3 } from 'three';
import type { Figures } from './figures.ts';

const SMALLEST_SIDE = 600;
/** Markers this far below zero mean that the floor is not at zero, as with a depth camera. */
const FLOOR_TOLERANCE = 150;
const FLOOR_REACH = 1300;

/** The part of the room to keep in view. It grows with the movement, and travels only with a figure that walks off. */
export class Framing {
  readonly box = new Box3();
  floor = 0;

  reset(): void {
    this.box.makeEmpty();
    this.floor = 0;
  }

  include({ dots, sticks }: Figures): void {
    // Where there is a body, stray markers far from it are left to fall outside.
    const joined = new Set(sticks.flatMap(({ from, to }) => [from, to]));
    const now = new Box3().setFromPoints(
      (joined.size > dots.length / 2 ? [...joined] : dots).map(({ place }) => place),
    );
    if (now.isEmpty()) return;
    if (now.min.y < this.floor - FLOOR_TOLERANCE) this.floor = now.min.y;
    const size = now.getSize(new Vector3());
    if (now.min.y - this.floor < FLOOR_REACH) now.min.y = Math.min(now.min.y, this.floor);
    now.union(new Box3().setFromCenterAndSize(now.getCenter(new Vector3()), new Vector3().setScalar(SMALLEST_SIDE)));
    this.box.union(now);
    const slack = new Vector3().setScalar(Math.max(SMALLEST_SIDE, size.length() / 3));
    this.box.intersect(now.clone().expandByVector(slack));
  }
}
