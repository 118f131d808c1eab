import type { PhysicsShape } from "@babylonjs/core/Physics/v2/physicsShape";
import { empty } from "../collections";
import * as v3 from "../math/vec3";
import type { Box } from "../math/vec3";
import { dataOf, havokOf, instancesOf, type BodyData, type BodyInstance } from "./internals";
import { copyPose, type Pose } from "./pose";
import { PoseWatch, type PoseTables } from "./pose-watch";
import { Sweep } from "./sweep";

class Watched extends Sweep implements Box {
  public readonly watch = new PoseWatch(this.instance);
  /** Holds the whole sweep, and the place that the body was taken from if it was teleported. */
  public readonly min = v3.vec3();
  public readonly max = v3.vec3();
  public shape: PhysicsShape | null = this.instance.body.shape;
  /** That of the catalog when `bounds` was read. */
  public revision = -1;
  /** The scan for which `start` has been set. */
  public startsAt = -1;
  public movedAt = -1;
  public isNew = true;
  private measuredAt = -1;

  /** Most movers are far from every soft body, and their sweeps are never worked out. */
  public inScan(scan: number): this {
    if (this.measuredAt === scan) return this;
    this.measuredAt = scan;
    if (this.startsAt !== scan) this.watch.earlierPoseToRef(this.start);
    this.watch.poseToRef(this.end);
    this.measure();
    return this;
  }
}

/** With more bodies than this on the move, testing a box against each costs more than asking Havok again. */
const MOST_MOVERS = 400;

/** What has moved in Havok's last step, and by which way. Anywhere else, the last step's queries still hold. */
export class MovedBounds {
  /** One may have taken another's place, which the count would not show. */
  public hasNewBodies = false;
  private readonly watched = new WeakMap<BodyData, Watched>();
  private readonly movers: Watched[] = [];
  private isEverywhere = true;
  private scans = 0;
  /** The bodies that the last scan saw, and how many of those this one has seen. */
  private count = -1;
  private survivors = 0;
  private revision = 0;

  public constructor(private readonly tables: PoseTables) {}

  /** Call it before each of Havok's steps, so that a new body's first step has a start. */
  public admitNewBodies(): void {
    const instances = instancesOf(this.tables.plugin);
    if (this.hasNewBodies || instances.size !== this.count) instances.forEach(this.admit);
    this.hasNewBodies = false;
  }

  /** Says where a body begins the coming step, if it has been put there since the last. */
  public startAt(instance: BodyInstance, pose: Pose): void {
    const known = this.watched.get(dataOf(instance) as BodyData);
    if (!known) return;
    copyPose(known.start, pose);
    known.startsAt = this.scans + 1;
  }

  /** Call it after each of Havok's steps. `revision` rises whenever a shape is edited. */
  public scan(revision: number): void {
    const instances = instancesOf(this.tables.plugin);
    this.isEverywhere = revision !== this.revision;
    this.revision = revision;
    this.scans++;
    this.survivors = 0;
    empty(this.movers);
    instances.forEach(this.visit);
    this.isEverywhere ||= this.survivors !== this.count || this.movers.length > MOST_MOVERS;
    this.count = instances.size;
  }

  public reach(box: Box): boolean {
    if (this.isEverywhere) return true;
    for (let index = 0; index < this.movers.length; index++) if (v3.overlap(box, this.movers[index])) return true;
    return false;
  }

  /** Adds to `found` the bodies that have moved farther than `least`, on a way that leads through a box. */
  public findCrossing(box: Box, least: number, found: BodyInstance[]): void {
    for (let index = 0; index < this.movers.length; index++) {
      const mover = this.movers[index];
      if (v3.overlap(box, mover) && mover.inScan(this.scans).motion > least && mover.crosses(box))
        found.push(mover.instance);
    }
  }

  /** Where a body began the last step, if it has moved in it. */
  public startOf(instance: BodyInstance): Pose | undefined {
    const known = this.watched.get(dataOf(instance) as BodyData);
    return known?.movedAt === this.scans && known.inScan(this.scans).motion > 0 ? known.start : undefined;
  }

  private readonly admit = (instance: BodyInstance): Watched => {
    const data = dataOf(instance) as BodyData;
    let known = this.watched.get(data);
    if (known) return known;
    this.watched.set(data, (known = new Watched(instance)));
    known.watch.hasMoved(this.tables);
    return known;
  };

  private readonly visit = (instance: BodyInstance): void => {
    const known = this.admit(instance);
    const { start, min, max, isNew } = known;
    if (!isNew) this.survivors++;
    known.isNew = false;
    if (instance.body.shape !== known.shape) {
      this.isEverywhere = true;
      known.shape = instance.body.shape;
      known.revision = -1;
    }
    if (!known.watch.hasMoved(this.tables) && !isNew) return;
    known.movedAt = this.scans;
    if (known.revision !== this.revision) this.readBounds(known);
    known.watch.boundToRef(known, known.radius);
    for (let axis = 0; known.startsAt === this.scans && axis < 3; axis++) {
      min[axis] = Math.min(min[axis], start.position[axis] - known.radius);
      max[axis] = Math.max(max[axis], start.position[axis] + known.radius);
    }
    this.movers.push(known);
  };

  private readBounds(known: Watched): void {
    const havok = havokOf(this.tables.plugin);
    const id = dataOf(known.instance)?.hpBodyId;
    // The body's own handle, because its `PhysicsShape` may have been disposed.
    const shape = id && havok.HP_Body_GetShape(id)[1];
    const { min, max } = known.bounds;
    known.revision = this.revision;
    if (shape?.[0]) {
      const [, [low, high]] = havok.HP_Shape_GetBoundingBox(shape, [
        [0, 0, 0],
        [0, 0, 0, 1],
      ]);
      min.set(low);
      max.set(high);
    } else max.set(min.fill(0));
    known.radius = v3.length(min.map((value, axis) => Math.max(-value, max[axis])));
  }
}
