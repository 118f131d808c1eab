import { square } from "../math/scalar";
import * as v3 from "../math/vec3";
import { Vec3 } from "../math/vec3";
import { Motion } from "../shared";
import { hit } from "./faces";

const offset = v3.vec3();

/** How much nearer a point that moves by `travel` can come to any part of a body, in a step of `h`. */
export function reachTo(travel: Vec3, target: Motion, h: f64): f64 {
  let sum: f64 = 0;
  for (let axis = 0; axis < 3; axis++) {
    const middle = (h * (target.minVelocity[axis] + target.maxVelocity[axis])) / 2;
    sum += square(abs(travel[axis] - middle) + h * target.maxVelocity[axis] - middle);
  }
  return sqrt(sum);
}

export function isWithin(at: Vec3, target: Motion, reach: f64): bool {
  for (let axis = 0; axis < 3; axis++)
    if (at[axis] < target.min[axis] - reach || at[axis] > target.max[axis] + reach) return false;
  return true;
}

/** How far the last hit's query lies beyond the edge of its face. */
export function overhang(): f64 {
  return v3.length(v3.reject(offset, hit.offset, hit.normal));
}
