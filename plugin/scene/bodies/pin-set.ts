import * as m3 from "../../math/mat3";
import * as rotation from "../../math/rotation";
import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import type { BodyModel } from "../../solver/body-model";
import type { PinMove, Pinning } from "../../solver/step";
import { chain, invertMap, mapPoint, motionBetween, rotationOf, type AffineMap } from "../vectors";
import type { Leader } from "./leader";
import type { Tape } from "./tape";

const IDENTITY: AffineMap = { linear: m3.mat3(1), offset: v3.vec3() };
const STANDSTILL: PinMove = { linear: m3.mat3(), offset: v3.vec3() };

/** Nodes that move as one. */
export class PinGroup {
  public nodes: readonly number[] = [];
  /** The motion, in world space, that the next step is to give them. */
  private pending = IDENTITY;

  public constructor(public readonly leader?: Leader) {}

  public move(motion: AffineMap): void {
    this.pending = chain(this.pending, motion);
  }

  /** Catches up with the leader, and returns the motion that is waiting, if there is any. */
  public poll(): AffineMap | undefined {
    const move = this.leader?.takeMove();
    if (move) this.move(move);
    return this.pending === IDENTITY ? undefined : this.pending;
  }

  /** The nodes have been teleported. */
  public carry(move: AffineMap): void {
    if (this.pending !== IDENTITY) this.pending = chain(chain(invertMap(move), this.pending), move);
    this.leader?.carry(move);
  }

  public carryOver(tape: Tape): void {
    if (this.leader && !this.leader.carryOver(tape)) return;
    const { linear, offset } = this.pending;
    const move = tape.value("move", this.pending === IDENTITY ? [] : [...linear, ...offset]);
    if (!tape.isPlaying) return;
    const values = Float64Array.from(move);
    this.pending = move.length > 0 ? { linear: values.slice(0, 9), offset: values.slice(9) } : IDENTITY;
  }

  /** So much of the motion that is waiting, which is all of it in the last substep. */
  public take(origin: Vec3, portion: number): PinMove {
    const { pending } = this;
    if (pending === IDENTITY) return STANDSTILL;
    const taken = portion < 1 ? portionOf(pending, origin, portion) : pending;
    this.pending = portion < 1 ? chain(invertMap(taken), pending) : IDENTITY;
    const offset = mapPoint(taken, origin);
    return { linear: m3.addIdentity(taken.linear.slice(), -1), offset: v3.subtract(offset, offset, origin) };
  }
}

/** The rigid motion that takes `pivot` so much of its way, and makes so much of the turn. */
function portionOf(motion: AffineMap, pivot: Vec3, portion: number): AffineMap {
  const turn = rotation.toVector(v3.vec3(), rotationOf(motion.linear));
  const way = v3.subtract(v3.vec3(), mapPoint(motion, pivot), pivot);
  const linear = rotation.fromVector(m3.mat3(), v3.scale(turn, turn, portion));
  return motionBetween(pivot, v3.addScaled(pivot.slice(), way, portion), linear);
}

/** A body's pins. Where two groups share a node, the later one has it. */
export class PinSet {
  public groups: readonly PinGroup[] = [];
  private pinning: Pinning | undefined;
  private model: BodyModel | undefined;
  private holdsAllNodes = false;

  /** While it is set, every node stands still, and the groups' motions wait. */
  public get holdsAll(): boolean {
    return this.holdsAllNodes;
  }
  public set holdsAll(holdsAll: boolean) {
    this.holdsAllNodes = holdsAll;
    this.pinning = undefined;
  }

  public get hasLeader(): boolean {
    return this.groups.some(({ leader }) => leader);
  }

  public add(group: PinGroup): void {
    this.groups = [...this.groups, group];
    this.pinning = undefined;
  }

  public remove(group: PinGroup): void {
    this.groups = this.groups.filter((other) => other !== group);
    this.pinning = undefined;
  }

  /** Gives a group other nodes. It keeps its place in the order. */
  public regroup(group: PinGroup, nodes: readonly number[]): void {
    group.nodes = nodes;
    this.pinning = undefined;
  }

  /** The number that `pinningOf` gives a group's nodes, or 0 while all stand still. */
  public numberOf(group: PinGroup): number {
    return this.holdsAll ? 0 : this.groups.indexOf(group) + 1;
  }

  /** How far the first leader has taken a point since the last step. */
  public leadAt(point: Vec3): Vec3 | undefined {
    if (this.holdsAll) return undefined;
    const move = this.groups.find(({ leader }) => leader)?.leader?.peekMove();
    return move && v3.subtract(v3.vec3(), mapPoint(move, point), point);
  }

  /** If all that holds the body has jumped, how to move the body after it. Throws if a leader is nowhere. */
  public findJump(reach: number, h: number): AffineMap | undefined {
    if (this.groups.length === 0) return undefined;
    const jumps = this.groups.map(({ leader }) => leader?.findJump(reach, h));
    return jumps.every(Boolean) ? jumps[0] : undefined;
  }

  /** Adds the moves of the coming step, in the order of `pinningOf`'s groups. */
  public takeMoves(moves: PinMove[], origin: Vec3, portion: number): void {
    if (this.holdsAll) moves.push(STANDSTILL);
    else for (const group of this.groups) moves.push(group.take(origin, portion));
  }

  public pinningOf(model: BodyModel): Pinning {
    if (model !== this.model) this.pinning = undefined;
    this.model = model;
    return (this.pinning ??= model.pinning(this.ownersOf(model)));
  }

  private ownersOf({ nodeCount }: BodyModel): Uint32Array {
    const owners = new Uint32Array(nodeCount);
    if (this.holdsAll) return owners.fill(1);
    this.groups.forEach(({ nodes }, index) => nodes.forEach((node) => (owners[node] = index + 1)));
    return owners;
  }
}
