import { empty } from "../../collections";
import * as m3 from "../../math/mat3";
import * as v3 from "../../math/vec3";
import type { Timing } from "../integrator";

/** The nodal fields that links read and write. */
export const Field = { step: 0, direction: 1, search: 2, residual: 3, product: 4 } as const;
export type Field = (typeof Field)[keyof typeof Field];

/** Nodes with mass: all that the island's solver needs of a soft or a rigid body. */
export abstract class Body {
  public readonly displacements: Float64Array;
  public readonly velocities: Float64Array;
  protected readonly velocityChanges: Float64Array;
  protected readonly lags: Float64Array;
  /** From the body's origin, when the step began. */
  public readonly positions: Float64Array;
  /** Δu, the unknown of the step, and where it would end with no force but gravity. */
  public readonly step: Float64Array;
  protected readonly predicted: Float64Array;
  /** ∂Φ/∂Δu without the links. */
  public readonly gradient: Float64Array;
  /** Newton's direction, and the vectors of the conjugate-gradient method that finds it. */
  public readonly direction: Float64Array;
  public readonly search: Float64Array;
  public readonly residual: Float64Array;
  public readonly product: Float64Array;
  public readonly preconditioned: Float64Array;
  public readonly fields: readonly Float64Array[];
  /** The 3×3 block that links add to each node, and the nodes that have one. */
  public readonly linkDiagonal: Float64Array;
  public readonly linkedNodes: number[] = [];
  private readonly isLinked: Uint8Array;
  public pinnedNodes: readonly number[] = [];
  /** The mass and the inertia, over the square of the step. */
  public massTerm = 0;
  public readonly inertiaTerm = m3.mat3();
  /** The body's place in the island's rigid-mode level, or −1. */
  public modeIndex = -1;

  protected constructor(public readonly nodeCount: number) {
    const field = (size: number = 3): Float64Array => new Float64Array(size * nodeCount);
    this.displacements = field();
    this.velocities = field();
    this.velocityChanges = field();
    this.lags = field();
    this.positions = field();
    this.predicted = field();
    this.gradient = field();
    this.preconditioned = field();
    this.fields = [field(), field(), field(), field(), field()];
    [this.step, this.direction, this.search, this.residual, this.product] = this.fields;
    this.linkDiagonal = field(9);
    this.isLinked = new Uint8Array(nodeCount);
  }

  /** Writes `gradient` at the present `step`, which has just moved by `length` times `direction` if that is given. */
  public abstract evaluate(length?: number): void;
  /** Writes the body's own matrix times `search` to `product`. */
  public abstract multiply(shift: number): void;
  /** Takes up `linkDiagonal`. */
  public abstract invertDiagonal(): void;
  /** Writes `preconditioned` from `residual`, by the levels that are the body's own. */
  public abstract precondition(): void;
  /** The motion of a node under a translation and a turn of the whole body. */
  public abstract modeAt(out: v3.Vec3, node: number, translation: v3.Numbers, turn: v3.Numbers): v3.Vec3;
  /** Adds the force and the torque of a load on one node to entry `index` and the next of `sums`. */
  public abstract addWrench(sums: Float64Array, index: number, node: number, load: v3.Vec3): void;
  /** `addWrench` for the residual of every node. */
  public abstract addResidualWrench(sums: Float64Array, index: number): void;
  /** Adds a translation and a turn of the whole body to `preconditioned`, and to `step`. */
  public abstract addModeCorrection(translation: v3.Vec3, turn: v3.Vec3): void;
  public abstract moveRigidly(translation: v3.Vec3, turn: v3.Vec3): void;

  public clearPinned(field: Float64Array): void {
    for (const node of this.pinnedNodes) field[3 * node] = field[3 * node + 1] = field[3 * node + 2] = 0;
  }

  public clearLinks(): void {
    for (const node of this.linkedNodes) {
      m3.store(this.linkDiagonal, node, NOTHING);
      this.isLinked[node] = 0;
    }
    empty(this.linkedNodes);
  }

  public addLink(node: number, block: m3.Mat3): void {
    m3.scatter(this.linkDiagonal, node, block, 1);
    if (this.isLinked[node] === 0) this.linkedNodes.push(node);
    this.isLinked[node] = 1;
  }

  /** See `integrator.ts`. `gain` is how far a change of velocity moves the body within the step. */
  protected predict({ h, carry }: Timing, gain: number): void {
    const { predicted, velocities, lags, velocityChanges } = this;
    for (let at = 0; at < predicted.length; at++)
      predicted[at] = h * velocities[at] + carry * (lags[at] + gain * velocityChanges[at]);
  }

  protected advance({ h, carry, implicitStep }: Timing, gain: number): void {
    const { step, displacements, velocities, lags, velocityChanges } = this;
    for (let at = 0; at < step.length; at++) {
      const change = (step[at] - h * velocities[at] - carry * lags[at]) / gain;
      displacements[at] += step[at];
      velocities[at] += change;
      velocityChanges[at] = change;
      lags[at] = carry * lags[at] + (implicitStep - h) * change;
    }
  }

  /** Takes part of a node's history away. Its velocity becomes what backward Euler would make of the same Δu. */
  protected absorb(h: number, node: number, change: v3.Vec3, lag: v3.Vec3): void {
    v3.scatter(this.velocities, node, lag, 1 / h);
    v3.scatter(this.velocityChanges, node, change, -1);
    v3.scatter(this.lags, node, lag, -1);
  }

  /** Leaves the body where the step began, at rest. */
  public stop(): void {
    for (const field of [this.step, this.velocities, this.velocityChanges, this.lags]) field.fill(0);
  }
}

const NOTHING = m3.mat3();
