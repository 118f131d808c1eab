import * as m3 from "../../math/mat3";
import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import type { BodyModel } from "../../solver/body-model";
import type { PinMove, Pinning } from "../../solver/step";
import { chain, invertMap, mapPoint, type AffineMap } from "../vectors";

const IDENTITY: AffineMap = { linear: m3.mat3(1), offset: v3.vec3() };
const STANDSTILL: PinMove = { linear: m3.mat3(), offset: v3.vec3() };

/** Nodes that move as one. */
export class PinGroup {
  public nodes: readonly number[] = [];
  /** The motion, in world space, that the next step is to give them. */
  private pending = IDENTITY;
  private leaderPose: AffineMap | undefined;

  /** `leader` gives the world transform of something that the nodes follow. */
  public constructor(private readonly leader?: () => AffineMap) {
    this.leaderPose = leader?.();
  }

  public move(motion: AffineMap): void {
    this.pending = chain(this.pending, motion);
  }

  /** How far the leader has taken a point since the last step. */
  public leadAt(point: Vec3): Vec3 | undefined {
    if (!this.leader || !this.leaderPose) return undefined;
    const moved = mapPoint(chain(invertMap(this.leaderPose), this.leader()), point);
    return v3.subtract(moved, moved, point);
  }

  /** Catches up with the leader, and returns the motion that is waiting, if there is any. */
  public poll(): AffineMap | undefined {
    if (this.leader && this.leaderPose) this.follow(this.leaderPose, this.leader());
    return this.pending === IDENTITY ? undefined : this.pending;
  }

  private follow(then: AffineMap, now: AffineMap): void {
    const differs = (a: Float64Array, b: Float64Array): boolean => a.some((value, index) => value !== b[index]);
    if (m3.determinant(now.linear) !== 0 && (differs(then.offset, now.offset) || differs(then.linear, now.linear))) {
      if (m3.determinant(then.linear) !== 0) this.move(chain(invertMap(then), now));
      this.leaderPose = now;
    }
  }

  public take(origin: Vec3): PinMove {
    if (this.pending === IDENTITY) return STANDSTILL;
    const offset = mapPoint(this.pending, origin);
    const move = {
      linear: m3.addIdentity(this.pending.linear.slice(), -1),
      offset: v3.subtract(offset, offset, origin),
    };
    this.pending = IDENTITY;
    return move;
  }
}

/** A body's pins. Where two groups share a node, the later one has it. */
export class PinSet {
  public groups: readonly PinGroup[] = [];
  private pinning: Pinning | undefined;

  public add(group: PinGroup): void {
    this.groups = [...this.groups, group];
    this.pinning = undefined;
  }

  public remove(group: PinGroup): void {
    this.groups = this.groups.filter((other) => other !== group);
    this.pinning = undefined;
  }

  /** That of the first group that follows something. */
  public leadAt(point: Vec3): Vec3 | undefined {
    let lead: Vec3 | undefined;
    for (const group of this.groups) lead ??= group.leadAt(point);
    return lead;
  }

  public pinningOf(model: BodyModel): Pinning {
    return (this.pinning ??= model.pinning(this.ownersOf(model)));
  }

  private ownersOf({ nodeCount }: BodyModel): Uint32Array {
    const owners = new Uint32Array(nodeCount);
    this.groups.forEach(({ nodes }, index) => nodes.forEach((node) => (owners[node] = index + 1)));
    return owners;
  }
}
