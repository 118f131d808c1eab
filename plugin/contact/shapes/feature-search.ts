/** Finds the features in a box without visiting all those of a large floor, for each body in each step. */
import { empty } from "../../collections";
import * as v3 from "../../math/vec3";
import type { Box, Numbers } from "../../math/vec3";
import { FLOATS_PER_FEATURE } from "./features";

/** Features are listed along creases, so a run of them is compact, and so is a run of runs. */
const RUN = 8;
/** A box is its least x, y and z, and then its greatest. */
const BOX = 6;

/** The box of each feature, then of each run of those, and so on up to one box. */
const pyramids = new WeakMap<Float64Array, readonly Float64Array[]>();

function buildPyramid(features: Float64Array): Float64Array[] {
  let level: Float64Array = new Float64Array((BOX * features.length) / FLOATS_PER_FEATURE);
  for (let at = 0, box = 0; at < features.length; at += FLOATS_PER_FEATURE, box += BOX) {
    const radius = features[at + FLOATS_PER_FEATURE - 1];
    for (let axis = 0; axis < 3; axis++) {
      level[box + axis] = features[at + axis] - radius;
      level[box + 3 + axis] = features[at + axis] + radius;
    }
  }
  const levels = [level];
  while (level.length > BOX) levels.push((level = boxesOfRuns(level)));
  return levels;
}

function boxesOfRuns(boxes: Float64Array): Float64Array {
  const runs = new Float64Array(BOX * Math.ceil(boxes.length / (BOX * RUN)));
  for (let run = 0; run < runs.length; run += BOX) {
    runs.set(boxes.subarray(RUN * run, RUN * run + BOX), run);
    for (let box = RUN * run + BOX; box < Math.min(RUN * (run + BOX), boxes.length); box += BOX) {
      for (let axis = 0; axis < 3; axis++) {
        if (boxes[box + axis] < runs[run + axis]) runs[run + axis] = boxes[box + axis];
        if (boxes[box + 3 + axis] > runs[run + 3 + axis]) runs[run + 3 + axis] = boxes[box + 3 + axis];
      }
    }
  }
  return runs;
}

function descend(
  levels: readonly Float64Array[],
  depth: number,
  first: number,
  min: Numbers,
  max: Numbers,
  found: number[],
): void {
  const boxes = levels[depth];
  for (let index = first; index < first + RUN && BOX * index < boxes.length; index++) {
    let isNear = true;
    for (let axis = 0; axis < 3; axis++)
      isNear &&= boxes[BOX * index + 3 + axis] >= min[axis] && boxes[BOX * index + axis] <= max[axis];
    if (isNear && depth === 0) found.push(index);
    else if (isNear) descend(levels, depth - 1, RUN * index, min, max, found);
  }
}

/** Adds to `found` the indices, in order, of the features whose bounds meet the box. */
export function featuresIn(features: Float64Array, min: Numbers, max: Numbers, found: number[] = []): number[] {
  let levels = pyramids.get(features);
  if (!levels) pyramids.set(features, (levels = buildPyramid(features)));
  descend(levels, levels.length - 1, 0, min, max, found);
  return found;
}

/** A search reaches this share of its box farther on each side. More makes searches rarer, and each one longer. */
const ROOM = 0.25;

/** Remembers the features in a roomy box, and looks only at those for as long as the body stays within it. */
export class FeatureSearch {
  private readonly found: number[] = [];
  private readonly candidates: number[] = [];
  private readonly room = v3.box();
  private searched: Float64Array | undefined;

  /** As `featuresIn`. The next call writes over the answer. */
  public find(features: Float64Array, box: Box): readonly number[] {
    const { found, candidates } = this;
    const { min, max } = box;
    if (features !== this.searched || !v3.contains(this.room, box)) this.search(features, box);
    empty(found);
    for (let place = 0; place < candidates.length; place++) {
      const at = FLOATS_PER_FEATURE * candidates[place];
      const radius = features[at + FLOATS_PER_FEATURE - 1];
      let isNear = true;
      for (let axis = 0; axis < 3 && isNear; axis++)
        isNear = features[at + axis] + radius >= min[axis] && features[at + axis] - radius <= max[axis];
      if (isNear) found.push(candidates[place]);
    }
    return found;
  }

  private search(features: Float64Array, { min, max }: Box): void {
    const { room } = this;
    for (let axis = 0; axis < 3; axis++) {
      const margin = ROOM * (max[axis] - min[axis]);
      room.min[axis] = min[axis] - margin;
      room.max[axis] = max[axis] + margin;
    }
    this.searched = features;
    featuresIn(features, room.min, room.max, empty(this.candidates));
  }
}
