// A point of a body's surface that is a weighted sum of others. The twin of `Sample` in shaders/detect/candidates.wgsl.
import * as v3 from "../math/vec3";
import { Vec3 } from "../math/vec3";
import { Doubles, Ints, statics } from "../memory";
import { MovingSurface } from "./moving-surface";

const oneNode = statics.ints(1);
const WHOLE = v3.set(v3.vec3(), 1, 0, 0);

@unmanaged
export class Sample {
  public nodes: Ints;
  public weights: Doubles;
  public count: i32;
  /** As the step begins. */
  public position: Vec3;
  public inset: Vec3;
  /** Its guessed motion. */
  public step: Vec3;

  public static create(): Sample {
    const made = statics.make<Sample>();
    made.position = v3.vec3();
    made.inset = v3.vec3();
    made.step = v3.vec3();
    return made;
  }

  public measureNode(surface: MovingSurface, node: i32): Sample {
    oneNode[0] = node;
    return this.measure(surface, oneNode, WHOLE, 1);
  }

  public measure(surface: MovingSurface, nodes: Ints, weights: Doubles, count: i32): Sample {
    this.nodes = nodes;
    this.weights = weights;
    this.count = count;
    sumOf(this.position, surface.positions, nodes, weights, count);
    sumOf(this.inset, surface.inset, nodes, weights, count);
    sumOf(this.step, surface.step, nodes, weights, count);
    return this;
  }
}

// prettier-ignore
function sumOf(out: Vec3, field: Doubles, nodes: Ints, weights: Doubles, count: i32): void {
  let x: f64 = 0, y = x, z = x;
  for (let place = 0; place < count; place++) {
    const value = v3.at(field, nodes[place]), weight = weights[place];
    x += weight * value[0]; y += weight * value[1]; z += weight * value[2];
  }
  v3.set(out, x, y, z);
}
