/** Where a rigid body was within Havok's step, of which Havok tells only the two ends. */
import * as m3 from "../math/mat3";
import * as rotation from "../math/rotation";
import * as v3 from "../math/vec3";
import type { Numbers, Vec3 } from "../math/vec3";
import { fallingShare } from "../solver/integrator";
import type { Pose } from "./pose";

export interface StepPath {
  readonly start: Pose;
  readonly end: Pose;
  /** The centre of mass when the step began, and the step's motion about it. */
  readonly centre: Vec3;
  readonly travel: Vec3;
  readonly turn: Vec3;
  /** The part of `travel` that gravity made within the step. */
  readonly fall: Vec3;
}

export function fallOf(out: Vec3, acceleration: Numbers, gravity: Numbers, h: number): Vec3 {
  return v3.scale(out, gravity, (fallingShare(acceleration, gravity, 1) * h * h) / 2);
}

/** Two poses give the shortest turn between them. A body that spins by over half a turn in a step went the other way. */
export function unwind(turn: Vec3, angularVelocity: Vec3, h: number): void {
  const angle = v3.length(turn);
  const missed = angle > 0 ? Math.round(((h * v3.dot(angularVelocity, turn)) / angle - angle) / (2 * Math.PI)) : 0;
  if (missed !== 0) v3.scale(turn, turn, 1 + (2 * Math.PI * missed) / angle);
}

/** Of the centre, after a share of the step. A body that is falling is on a parabola. */
export function travelAfter(out: Vec3, { travel, fall }: StepPath, share: number): Vec3 {
  return v3.addScaled(v3.scale(out, travel, share), fall, -share * (1 - share));
}

export function poseAfter(path: StepPath, share: number): Pose {
  const { start, end, centre, turn } = path;
  if (share === 0 || share === 1) return share === 0 ? start : end;
  const swing = rotation.fromVector(m3.mat3(), v3.scale(v3.vec3(), turn, share));
  const position = m3.apply(v3.vec3(), swing, v3.subtract(v3.vec3(), start.position, centre));
  v3.add(position, v3.add(position, position, centre), travelAfter(v3.vec3(), path, share));
  return { position, rotation: m3.multiply(m3.mat3(), swing, start.rotation) };
}
