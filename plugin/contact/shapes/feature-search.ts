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
  let level = new Float64Array((BOX * features.length) / FLOATS_PER_FEATURE).map((_, index) => {
    const at = FLOATS_PER_FEATURE * Math.floor(index / BOX);
    return features[at + (index % 3)] + (index % BOX < 3 ? -1 : 1) * features[at + FLOATS_PER_FEATURE - 1];
  });
  const levels = [level];
  while (level.length > BOX) {
    const below = level;
    level = new Float64Array(BOX * Math.ceil(below.length / (BOX * RUN))).map((_, index) => {
      const side = index % BOX;
      const first = RUN * (index - side) + side;
      let bound = below[first];
      for (let at = first; at < Math.min(first + BOX * RUN, below.length); at += BOX)
        bound = side < 3 ? Math.min(bound, below[at]) : Math.max(bound, below[at]);
      return bound;
    });
    levels.push(level);
  }
  return levels;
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
