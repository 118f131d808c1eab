// The boxes that a sheet's faces sweep through in a step, and those of runs of them, and of runs of runs.
import { add, narrow, narrowField, splat, sub } from "../math/quad";
import * as v3 from "../math/vec3";
import { Vec3 } from "../math/vec3";
import { Doubles, Ints, List, Quads, scratch, statics } from "../memory";
import { Model } from "../shared";

/** Faces are listed so that each run of four is compact, and so is each run of runs. */
const RUN_BITS = 2;
const MOST_LEVELS = 12;

/** A box is its lower corner and then its upper one. */
const box = statics.quads(2);
const query = statics.quads(2);

@unmanaged
export class SweptTree {
  /** For each node, its path: where it is, and its guessed step. */
  public paths: Quads;
  private drift: Quads;
  private boxes: Quads;
  private levelStarts: Ints;
  private top: i32;
  private found: List<i32>;

  /** Paths are measured against `drift`, so that a sheet that only travels has small boxes. */
  // prettier-ignore
  public static fit(model: Model, positions: Doubles, step: Doubles, drift: Vec3): SweptTree {
    const own = scratch.make<SweptTree>(), triangles = model.surface.triangles, count = model.elementCount;
    const boxes = scratch.quads(2 * (2 * count + MOST_LEVELS)), paths = scratch.quads(2 * model.nodeCount);
    const starts = scratch.ints(MOST_LEVELS);
    own.paths = paths; own.drift = narrowField(scratch.quads(1), drift, 1);
    own.boxes = boxes; own.levelStarts = starts; own.found = scratch.list<i32>();
    for (let node = 0; node < model.nodeCount; node++) {
      paths[2 * node] = narrow(v3.at(positions, node));
      paths[2 * node + 1] = narrow(v3.at(step, node));
    }
    for (let corner = 0; corner < 3 * count; corner++)
      enclose(boxes.from(2 * (corner / 3)), own.sweep(paths.from(2 * triangles[corner])), corner % 3 === 0);
    for (starts[1] = count; starts[own.top + 1] - starts[own.top] > 1; own.top++) {
      const first = starts[own.top], parents = starts[own.top + 1];
      for (let index = 0; index < parents - first; index++)
        enclose(boxes.from(2 * (parents + (index >> RUN_BITS))), boxes.from(2 * (first + index)), index % (1 << RUN_BITS) === 0);
      starts[own.top + 2] = parents + ((parents - first - 1) >> RUN_BITS) + 1;
    }
    return own;
  }

  /** The faces that may come within `reach` of `count` paths, or of what lies between them. */
  public search(paths: Quads, count: i32, reach: f64): List<i32> {
    for (let index = 0; index < count; index++) enclose(query, this.sweep(paths.from(2 * index)), index === 0);
    query[0] = sub(query[0], splat(reach));
    query[1] = add(query[1], splat(reach));
    this.found.length = 0;
    this.descend(this.top + 1, 0, 1);
    return this.found;
  }

  /** Looks at a run of the level below `above`. */
  private descend(above: i32, first: i32, count: i32): void {
    const level = above - 1;
    const start = this.levelStarts[level];
    for (let index = first, last = min(first + count, this.levelStarts[above] - start); index < last; index++) {
      const own = this.boxes.from(2 * (start + index));
      if (!i32x4.all_true(v128.and(f32x4.le(own[0], query[1]), f32x4.ge(own[1], query[0])))) continue;
      if (level === 0) this.found.push(index);
      else this.descend(level, index << RUN_BITS, 1 << RUN_BITS);
    }
  }

  private sweep(path: Quads): Quads {
    const end = sub(add(path[0], path[1]), this.drift[0]);
    box[0] = f32x4.pmin(path[0], end);
    box[1] = f32x4.pmax(path[0], end);
    return box;
  }
}

function enclose(out: Quads, other: Quads, isFirst: bool): void {
  out[0] = isFirst ? other[0] : f32x4.pmin(out[0], other[0]);
  out[1] = isFirst ? other[1] : f32x4.pmax(out[1], other[1]);
}
