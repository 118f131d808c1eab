import type { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin";
import * as m3 from "../math/mat3";
import type { Mat3 } from "../math/mat3";
import * as rotation from "../math/rotation";
import * as v3 from "../math/vec3";
import type { Vec3 } from "../math/vec3";
import { handleOf, havokOf, type BodyInstance } from "./internals";

export interface Pose {
  readonly position: Vec3;
  readonly rotation: Mat3;
}

export function blankPose(): Pose {
  return { position: v3.vec3(), rotation: m3.mat3(1) };
}

export function copyPose(out: Pose, pose: Pose): void {
  v3.copy(out.position, pose.position);
  m3.load(out.rotation, pose.rotation, 0);
}

/** Of a living body at this moment, in world space. */
export function readPose(plugin: HavokPlugin, instance: BodyInstance): Pose {
  const { id, origin } = handleOf(instance) as NonNullable<ReturnType<typeof handleOf>>;
  const [, [position, orientation]] = havokOf(plugin).HP_Body_GetQTransform(id);
  const length = Math.hypot(...orientation);
  const [x, y, z, w] = orientation.map((part) => part / length);
  return {
    position: v3.vec3(position[0] + origin.x, position[1] + origin.y, position[2] + origin.z),
    rotation: rotation.fromQuaternion(m3.mat3(), x, y, z, w),
  };
}
