import { Mat3 } from "../math/mat3";
import * as v3 from "../math/vec3";
import { Arena, Doubles, Ints, List } from "../memory";

/** Nodes with mass: all that links and the solvers need of a soft or a rigid body. */
@unmanaged
export class Body {
  public isRigid: bool;
  public nodeCount: i32;
  /** The length of each field: three values a node. */
  public size: i32;
  /** Its place in the island. */
  public index: i32;
  public displacements: Doubles;
  public velocities: Doubles;
  /** The integrator's Δv and ℓ. */
  public velocityChanges: Doubles;
  public lags: Doubles;
  /** From the body's origin, when the step began. */
  public positions: Doubles;
  /** Δu, the unknown of the step, and where it would end with no force but gravity. */
  public step: Doubles;
  public predicted: Doubles;
  public pinnedNodes: Ints;
  public pinnedCount: i32;
  /** The mass and the inertia, over the square of the step. */
  public massTerm: f64;
  public inertiaTerm: Mat3;

  // The rest holds only while Newton's method runs.
  /** ∂Φ/∂Δu without the links. */
  public gradient: Doubles;
  /** Newton's direction, and the vectors of the conjugate-gradient method that finds it. */
  public direction: Doubles;
  public search: Doubles;
  public residual: Doubles;
  public product: Doubles;
  public preconditioned: Doubles;
  /** The 3×3 block that links add to each node, and the nodes that have one. */
  public linkDiagonal: Doubles;
  public linkedNodes: List<i32>;
  public isLinked: Ints;
  /** The body's group in the island's rigid-mode level, or −1, and how far it is from that group's centre. */
  public modeIndex: i32;
  public modeOffset: Doubles;

  public allocate(arena: Arena, nodeCount: i32): void {
    const size = 3 * nodeCount;
    this.nodeCount = nodeCount;
    this.size = size;
    this.displacements = arena.doubles(size);
    this.velocities = arena.doubles(size);
    this.velocityChanges = arena.doubles(size);
    this.lags = arena.doubles(size);
    this.positions = arena.doubles(size);
    this.step = arena.doubles(size);
    this.predicted = arena.doubles(size);
    this.inertiaTerm = arena.doubles(9);
  }

  @inline
  public field(name: Field): Doubles {
    return load<Doubles>(changetype<usize>(this) + name);
  }

  public clearPinned(field: Doubles): void {
    for (let index = 0; index < this.pinnedCount; index++) v3.clear(v3.at(field, this.pinnedNodes[index]));
  }
}

/** Names one of the fields that links read and write, for any body. */
export type Field = usize;
export const STEP: Field = offsetof<Body>("step");
export const DIRECTION: Field = offsetof<Body>("direction");
export const SEARCH: Field = offsetof<Body>("search");
export const RESIDUAL: Field = offsetof<Body>("residual");
export const PRODUCT: Field = offsetof<Body>("product");
