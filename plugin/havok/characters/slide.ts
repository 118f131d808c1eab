import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector";
import { ProximityCastResult } from "@babylonjs/core/Physics/proximityCastResult";
import { ShapeCastResult } from "@babylonjs/core/Physics/shapeCastResult";
import type { PhysicsCharacterController } from "@babylonjs/core/Physics/v2/characterController";
import { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin";
import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import { bodyOfController } from "../internals";

/** The planes of a corner. */
const MOST_PLANES = 3;
/** Metres. Less is rounding. */
const LEAST_MOVE = 1e-5;

/** Havok's own queries, which find no soft body. */
const havok = HavokPlugin.prototype;

/**
 * Moves a controller as far as rigid bodies let it, and no nearer to them than its `keepDistance`. Returns the
 * normals of those that held it back.
 */
export function slide(plugin: HavokPlugin, controller: PhysicsCharacterController, move: Vec3): Vec3[] {
  const { shape, keepDistance } = controller;
  const query = {
    shape,
    rotation: Quaternion.Identity(),
    shouldHitTriggers: false,
    ignoreBody: bodyOfController(controller),
  };
  const startPosition = controller.getPosition().clone();
  const allowed = move.slice();
  const end = (): Vector3 => startPosition.add(Vector3.FromArray(allowed));

  /** The nearest surface at the end of the move, or the first on the way, and the gap that the move leaves to it. */
  const findObstacle = (): { normal: Vec3; gap: number } | undefined => {
    const met = new ShapeCastResult();
    if (v3.length(allowed) > keepDistance)
      havok.shapeCast.call(plugin, { ...query, startPosition, endPosition: end() }, new ShapeCastResult(), met);
    const normal = v3.vec3(...met.hitNormal.asArray());
    if (v3.dot(allowed, normal) < -LEAST_MOVE) return { normal, gap: (1 - met.hitFraction) * v3.dot(allowed, normal) };
    const near = new ProximityCastResult();
    const around = { ...query, position: end(), maxDistance: keepDistance };
    havok.shapeProximity.call(plugin, around, new ProximityCastResult(), near);
    return near.hasHit ? { normal: v3.vec3(...near.hitNormal.asArray()), gap: near.hitDistance } : undefined;
  };

  const normals: Vec3[] = [];
  while (v3.length(allowed) > LEAST_MOVE) {
    const obstacle = findObstacle();
    const excess = obstacle ? Math.min(keepDistance - obstacle.gap, -v3.dot(allowed, obstacle.normal)) : 0;
    if (!obstacle || excess < LEAST_MOVE) break;
    v3.addScaled(allowed, obstacle.normal, excess);
    if (normals.push(obstacle.normal) > MOST_PLANES) allowed.fill(0);
  }
  controller.setPosition(end());
  return normals;
}
