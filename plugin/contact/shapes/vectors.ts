/** Small allocating helpers for building geometry. The distance queries do not use them. */

import { addScaled, cross, dot, length, scale, subtract, type Vec3 } from "../../math/tuple";

export type Quat = readonly [x: number, y: number, z: number, w: number];

export const ORIGIN: Vec3 = [0, 0, 0];
export const NO_ROTATION: Quat = [0, 0, 0, 1];

export function fromAxes(component: (axis: number) => number): Vec3 {
  return [component(0), component(1), component(2)];
}

export function multiply(a: Vec3, b: Vec3): Vec3 {
  return [a[0] * b[0], a[1] * b[1], a[2] * b[2]];
}

export function lerp(a: Vec3, b: Vec3, share: number): Vec3 {
  return addScaled(a, subtract(b, a), share);
}

export function angleBetween(a: Vec3, b: Vec3): number {
  return Math.atan2(length(cross(a, b)), dot(a, b));
}

export function rotate(a: Vec3, [x, y, z, w]: Quat): Vec3 {
  const axis: Vec3 = [x, y, z];
  const turn = scale(cross(axis, a), 2 / (dot(axis, axis) + w * w));
  return addScaled(addScaled(a, turn, w), cross(axis, turn), 1);
}

/** The rotation that applies `inner` first, then `outer`. */
export function composeRotations(outer: Quat, inner: Quat): Quat {
  const [ax, ay, az, aw] = outer;
  const [bx, by, bz, bw] = inner;
  return [
    aw * bx + ax * bw + ay * bz - az * by,
    aw * by - ax * bz + ay * bw + az * bx,
    aw * bz + ax * by - ay * bx + az * bw,
    aw * bw - ax * bx - ay * by - az * bz,
  ];
}

export interface Bounds {
  readonly min: Vec3;
  readonly max: Vec3;
}

/** The bounds of a flat list of x, y, z, grown by `margin`. */
export function boundsOf(positions: ArrayLike<number>, margin = 0): Bounds {
  const min: [number, number, number] = [Infinity, Infinity, Infinity];
  const max: [number, number, number] = [-Infinity, -Infinity, -Infinity];
  for (let index = 0; index < positions.length; index++) {
    const axis = index % 3;
    min[axis] = Math.min(min[axis], positions[index] - margin);
    max[axis] = Math.max(max[axis], positions[index] + margin);
  }
  return { min, max };
}
