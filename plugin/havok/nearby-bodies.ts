import type { Vector3 } from "@babylonjs/core/Maths/math.vector";
import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import type { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin";
import type { HP_BodyId, HP_CollectorId, HP_ShapeId, Quaternion } from "@babylonjs/havok";
import { SoftBodyError } from "../errors";
import { bodyWithId, havokOf, worldRegionsOf, type BodyInstance } from "./internals";

/** Query boxes come in sizes this far apart, so that a few Havok shapes serve every frame. */
const SIZE_STEP = 2 ** (1 / 4);

/** The side of the smallest query box, in metres. */
const SMALLEST_SIDE = 0.01;

/** When this many boxes have been made, the oldest makes way for each new one. */
const MAX_QUERY_BOXES = 1024;

/** Havok rounds the edges of a box by 15 mm, which leaves its corners 11 mm short. The query reaches that much farther. */
const CORNER_ROUNDING = 0.011;

/** A collector of capacity 1 keeps the nearest hit. Any larger one grows to keep them all. */
const INITIAL_HITS = 64;

const NO_BODY: HP_BodyId = [0n];
const NO_ROTATION: Quaternion = [0, 0, 0, 1];

/** Finds the rigid bodies near a soft one through Havok's own broad phase. */
export class NearbyBodies {
  private readonly plugin: HavokPlugin;
  private readonly queryBoxes = new Map<string, HP_ShapeId>();
  private collector: HP_CollectorId | undefined;

  public constructor(plugin: HavokPlugin) {
    this.plugin = plugin;
  }

  /**
   * Visits, once each, the bodies whose shapes overlap a box in world space, and perhaps some just outside it: its
   * sides are rounded up by as much as 19%. `instanceIndex` is 0 for a body without thin instances.
   *
   * Havok finds a new body at once, but a teleported one only after its next step. It never finds a shape with an
   * empty filter mask, which collides with nothing.
   */
  public find(min: Vector3, max: Vector3, visit: (body: PhysicsBody, instanceIndex: number) => void): void {
    const havok = havokOf(this.plugin);
    const box = this.queryBox(min, max);
    const collector = (this.collector ??= havok.HP_QueryCollector_Create(INITIAL_HITS)[1]);
    const found = new Set<BodyInstance>();
    for (const { world, floatingOrigin } of worldRegionsOf(this.plugin)) {
      const center: [number, number, number] = [
        (min.x + max.x) / 2 - floatingOrigin.x,
        (min.y + max.y) / 2 - floatingOrigin.y,
        (min.z + max.z) / 2 - floatingOrigin.z,
      ];
      const hitsTriggers = true;
      havok.HP_World_ShapeProximityWithCollector(world, collector, [
        box,
        center,
        NO_ROTATION,
        CORNER_ROUNDING,
        hitsTriggers,
        NO_BODY,
      ]);
      this.gatherHits(collector, found);
    }
    // Only now, so that `visit` may query or change the world.
    for (const { body, index } of found) {
      visit(body, index);
    }
  }

  public dispose(): void {
    const havok = havokOf(this.plugin);
    for (const box of this.queryBoxes.values()) {
      havok.HP_Shape_Release(box);
    }
    this.queryBoxes.clear();
    if (this.collector) {
      havok.HP_QueryCollector_Release(this.collector);
      this.collector = undefined;
    }
  }

  /**
   * A mesh gives a hit for every triangle, and each is costly to read. Havok lists a body's hits together, so
   * bisection finds every body without reading the hits in between.
   */
  private gatherHits(collector: HP_CollectorId, found: Set<BodyInstance>): void {
    const havok = havokOf(this.plugin);
    const read = (hit: number): bigint => {
      const [, [, , [bodyId]]] = havok.HP_QueryCollector_GetShapeProximityResult(collector, hit);
      const instance = bodyWithId(this.plugin, bodyId);
      if (instance) {
        found.add(instance);
      }
      return bodyId[0];
    };
    const bisect = (first: number, firstBody: bigint, last: number, lastBody: bigint): void => {
      if (firstBody !== lastBody && last - first > 1) {
        const middle = (first + last) >> 1;
        const middleBody = read(middle);
        bisect(first, firstBody, middle, middleBody);
        bisect(middle, middleBody, last, lastBody);
      }
    };
    const [, hitCount] = havok.HP_QueryCollector_GetNumHits(collector);
    if (hitCount > 0) {
      const firstBody = read(0);
      bisect(0, firstBody, hitCount - 1, hitCount > 1 ? read(hitCount - 1) : firstBody);
    }
  }

  private queryBox(min: Vector3, max: Vector3): HP_ShapeId {
    const sides = [max.x - min.x, max.y - min.y, max.z - min.z];
    if (!sides.every((side) => side >= 0 && Number.isFinite(Math.fround(side)))) {
      throw new SoftBodyError(
        `Cannot look for rigid bodies from ${min} to ${max}. A soft body's bounds must be finite, with min below max: ` +
          "check the positions, velocities and forces that it was given.",
      );
    }
    const [x, y, z] = sides.map(roundUpSide);
    const key = `${x},${y},${z}`;
    let box = this.queryBoxes.get(key);
    if (!box) {
      const havok = havokOf(this.plugin);
      if (this.queryBoxes.size === MAX_QUERY_BOXES) {
        const [[oldestKey, oldest]] = this.queryBoxes;
        havok.HP_Shape_Release(oldest);
        this.queryBoxes.delete(oldestKey);
      }
      [, box] = havok.HP_Shape_CreateBox([0, 0, 0], NO_ROTATION, [x, y, z]);
      this.queryBoxes.set(key, box);
    }
    return box;
  }
}

function roundUpSide(side: number): number {
  const steps = Math.ceil(Math.log(Math.max(side / SMALLEST_SIDE, 1)) / Math.log(SIZE_STEP));
  return SMALLEST_SIDE * SIZE_STEP ** steps;
}
