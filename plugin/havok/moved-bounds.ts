import type { PhysicsShape } from "@babylonjs/core/Physics/v2/physicsShape";
import { Pool } from "../collections";
import * as v3 from "../math/vec3";
import type { Box } from "../math/vec3";
import { dataOf, havokOf, instancesOf, type BodyInstance } from "./internals";
import { PoseWatch, type PoseTables } from "./pose-watch";

interface Watched {
  readonly watch: PoseWatch;
  shape: PhysicsShape | null;
  /** How far the shape reaches from the body's origin, as of `revision`. */
  radius: number;
  revision: number;
}

/** Watching costs more than asking Havok again, with more rigid bodies than this to a soft one. */
const BODIES_PER_QUERY = 50;
/** With more bodies than this on the move, so does testing a box against each. */
const MOST_MOVERS = 400;

const [before, after] = [/* @__PURE__ */ v3.vec3(), /* @__PURE__ */ v3.vec3()];

/** Where Havok's world has changed in the last step. Anywhere else, the last step's queries still hold. */
export class MovedBounds {
  private readonly watched = new WeakMap<BodyInstance, Watched>();
  private readonly boxes = new Pool<Box>(v3.box);
  private isEverywhere = true;
  /** The bodies that the last scan saw, or −1 if it was skipped, and how many of those this one has seen. */
  private count = -1;
  private survivors = 0;
  private revision = 0;

  public constructor(private readonly tables: PoseTables) {}

  /** Call it after each of Havok's steps. `revision` rises whenever a shape is edited. */
  public scan(revision: number, queries: number): void {
    const instances = instancesOf(this.tables.plugin);
    const isWorthIt = instances.size <= BODIES_PER_QUERY * queries;
    this.isEverywhere = !isWorthIt || revision !== this.revision;
    this.revision = revision;
    this.survivors = 0;
    this.boxes.reset();
    if (isWorthIt) instances.forEach(this.visit);
    this.isEverywhere ||= this.survivors !== this.count || this.boxes.count > MOST_MOVERS;
    this.count = isWorthIt ? instances.size : -1;
  }

  public reach(box: Box): boolean {
    if (this.isEverywhere) return true;
    for (let index = 0; index < this.boxes.count; index++) if (v3.overlap(box, this.boxes.items[index])) return true;
    return false;
  }

  private readonly visit = (instance: BodyInstance): void => {
    const { shape } = instance.body;
    let known = this.watched.get(instance);
    if (known) this.survivors++;
    const isNew = !known;
    if (!known)
      this.watched.set(instance, (known = { watch: new PoseWatch(instance), shape, radius: 0, revision: -1 }));
    if (shape !== known.shape) {
      this.isEverywhere = true;
      known.shape = shape;
      known.revision = -1;
    }
    known.watch.positionToRef(before);
    if (!known.watch.hasMoved(this.tables)) return;
    known.watch.positionToRef(after);
    if (isNew) v3.copy(before, after);
    if (known.revision !== this.revision) known.radius = this.radiusOf(instance);
    known.revision = this.revision;
    const { min, max } = this.boxes.take();
    for (let axis = 0; axis < 3; axis++) {
      min[axis] = Math.min(before[axis], after[axis]) - known.radius;
      max[axis] = Math.max(before[axis], after[axis]) + known.radius;
    }
  };

  private radiusOf(instance: BodyInstance): number {
    const havok = havokOf(this.tables.plugin);
    const id = dataOf(instance)?.hpBodyId;
    // The body's own handle, because its `PhysicsShape` may have been disposed.
    const shape = id && havok.HP_Body_GetShape(id)[1];
    if (!shape?.[0]) return 0;
    const [, [min, max]] = havok.HP_Shape_GetBoundingBox(shape, [
      [0, 0, 0],
      [0, 0, 0, 1],
    ]);
    return v3.length(min.map((value, axis) => Math.max(-value, max[axis])));
  }
}
