import { square } from "../math/scalar";
import * as v3 from "../math/vec3";
import { Vec3 } from "../math/vec3";
import { ContactTuning, Motion } from "../shared";
import { hit } from "./faces";
import { MovingSurface } from "./moving-surface";

const offset = v3.vec3();
const relative = v3.vec3();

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

/**
 * Carries `query` along its path, as a body's surface sees it, until a sphere about it is about to touch. The face that
 * is nearest to a fast point is seldom the one that it hits.
 */
export function advanceTo(
  surface: MovingSurface,
  query: Vec3,
  travel: Vec3,
  radius: f64,
  reach: f64,
  margin: f64,
): void {
  if (v3.distance(travel, surface.meanStep) <= margin) return;
  let left: f64 = 1;
  for (let stride = 0; stride < i32(ContactTuning.SWEEP_STEPS); stride++) {
    if (!surface.insetFaces.find(query, reach, null, -1, -1) || hit.isInside) return;
    v3.copy(relative, travel);
    for (let corner = 0; corner < 3; corner++)
      v3.addScaled(relative, v3.at(surface.step, hit.nodes[corner]), -hit.weights[corner]);
    const clear = v3.length(hit.offset) - radius - ContactTuning.CLEARANCE * margin;
    if (clear < ContactTuning.CLEARANCE * margin) return;
    const closing = -v3.dot(relative, v3.normalize(offset, hit.offset));
    // If it misses that face's plane, it can still go as far as the face is without hitting another.
    const share = clear / (closing * left > clear ? closing : v3.length(relative));
    if (!(share < left)) return;
    v3.addScaled(query, relative, share);
    left -= share;
  }
}
