/** Finds the features in a box without visiting all those of a large floor, for each body in each step. */
import { obtain } from "../../collections";
import type { Numbers } from "../../math/vec3";
import { FLOATS_PER_FEATURE } from "./features";

/** Features are listed along creases, so a run of them is compact. */
const RUN_FLOATS = 32 * FLOATS_PER_FEATURE;

/** Each run's least x, y and z, and then its greatest. */
const runBounds = new WeakMap<Float64Array, Float64Array>();

function boundRuns(features: Float64Array): Float64Array {
  const bounds = new Float64Array(6 * Math.ceil(features.length / RUN_FLOATS));
  bounds.forEach((_, index) => (bounds[index] = index % 6 < 3 ? Infinity : -Infinity));
  for (let at = 0; at < features.length; at += FLOATS_PER_FEATURE) {
    const run = 6 * Math.floor(at / RUN_FLOATS);
    for (let axis = 0; axis < 3; axis++) {
      bounds[run + axis] = Math.min(bounds[run + axis], features[at + axis] - features[at + 3]);
      bounds[run + 3 + axis] = Math.max(bounds[run + 3 + axis], features[at + axis] + features[at + 3]);
    }
  }
  return bounds;
}

/** The indices, in order, of the features whose bounds meet the box. */
export function featuresIn(features: Float64Array, min: Numbers, max: Numbers): number[] {
  const bounds = obtain(runBounds, features, () => boundRuns(features));
  const found: number[] = [];
  for (let run = 0, start = 0; run < bounds.length; run += 6, start += RUN_FLOATS) {
    let isRunNear = true;
    for (let axis = 0; axis < 3; axis++)
      isRunNear &&= bounds[run + 3 + axis] >= min[axis] && bounds[run + axis] <= max[axis];
    if (!isRunNear) continue;
    for (let at = start; at < Math.min(start + RUN_FLOATS, features.length); at += FLOATS_PER_FEATURE) {
      const radius = features[at + 3];
      let isNear = true;
      for (let axis = 0; axis < 3; axis++)
        isNear &&= features[at + axis] + radius >= min[axis] && features[at + axis] - radius <= max[axis];
      if (isNear) found.push(at / FLOATS_PER_FEATURE);
    }
  }
  return found;
}
