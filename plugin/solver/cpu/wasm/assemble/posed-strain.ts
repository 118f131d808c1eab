// A solid with targets is strained only by its offset from them, turned back into the frame of the body at rest. See
// `NodeTargets` in solver/step.ts. The twin of shaders/integrate/targets.wgsl.
import { narrow, narrowDifference, narrowField, splat, widen } from "../math/quad";
import * as v3 from "../math/vec3";
import { Doubles, Ints, Quads, scratch } from "../memory";
import { Model, NodeTargets } from "../shared";
import { IDENTITY, NodeFrames } from "./node-frames";

/** A smaller offset, in radii, is the rounding of a node that is at its target. Its powers would be subnormal, and slow. */
const LEAST_OFFSET: f64 = 1e-9;

const start = v3.vec3();

@unmanaged
export class PosedStrain {
  /** How the pose has turned each node. */
  public frames: NodeFrames;
  /** What stands in for the displacements when the step begins. */
  public displacements: Doubles;
  /** For each batch, whether all its nodes are held at their targets, so that it has no strain and can be passed over. */
  public idleBatches: Ints;
  private least: f64;
  private moves: Doubles;
  private spare: Doubles;
  private nodeCount: i32;

  public static create(targets: NodeTargets, positions: Doubles, model: Model, groups: Ints): PosedStrain {
    const nodeCount = model.nodeCount;
    const own = scratch.make<PosedStrain>();
    const frames = NodeFrames.create(nodeCount);
    own.frames = frames;
    own.displacements = scratch.doubles(3 * nodeCount);
    own.idleBatches = findIdleBatches(model, groups, targets.group);
    own.least = LEAST_OFFSET * model.radius;
    own.moves = targets.moves;
    own.spare = scratch.doubles(3 * nodeCount);
    own.nodeCount = nodeCount;
    narrowField(frames.rows, targets.gradients, 3 * nodeCount);
    frames.orient(IDENTITY, 1);
    for (let node = 0; node < nodeCount; node++) {
      v3.subtract(start, v3.at(targets.positions, node), v3.at(targets.moves, node));
      widen(v3.at(own.displacements, node), own.offsetOf(node, v3.at(positions, node), start));
    }
    return own;
  }

  /** What stands in for a step. It lasts until this is next asked for a field. */
  public stepOf(step: Doubles): Doubles {
    for (let node = 0; node < this.nodeCount; node++)
      widen(v3.at(this.spare, node), this.offsetOf(node, v3.at(step, node), v3.at(this.moves, node)));
    return this.spare;
  }

  /** It lasts as long as `stepOf`'s. */
  public turnedBack(field: Doubles): Doubles {
    for (let node = 0; node < this.nodeCount; node++)
      widen(v3.at(this.spare, node), this.frames.turnBack(node, narrow(v3.at(field, node))));
    return this.spare;
  }

  public turnBackQuads(field: Quads): void {
    for (let node = 0; node < this.nodeCount; node++) field[node] = this.frames.turnBack(node, field[node]);
  }

  /** Takes forces to the world's axes, in place. */
  public turn(field: Doubles): void {
    for (let node = 0; node < this.nodeCount; node++)
      widen(v3.at(field, node), this.frames.turn(node, narrow(v3.at(field, node))));
  }

  @inline
  private offsetOf(node: i32, value: v3.Vec3, goal: v3.Vec3): v128 {
    const offset = this.frames.turnBack(node, narrowDifference(value, goal));
    return v128.andnot(offset, f32x4.lt(f32x4.abs(offset), splat(this.least)));
  }
}

function findIdleBatches(model: Model, groups: Ints, group: i32): Ints {
  const size = 4 * model.nodesPerElement;
  const idle = scratch.ints((model.elementCount + 3) >> 2);
  for (let batch = 0, first = 0; group > 0 && first < model.connectivityLength; batch++, first += size) {
    const end = min(first + size, model.connectivityLength);
    let place = first;
    while (place < end && groups[model.connectivity[place]] === group) place++;
    idle[batch] = i32(place === end);
  }
  return idle;
}
