/** The planes of a rigid shape that a moving point may meet during a step. Everything is in the shape's frame. */
import * as v3 from "../math/vec3";
import type { Vec3 } from "../math/vec3";
import { ContactTuning } from "./settings";
import { isSheet, shapeDistance } from "./shapes/distance";

export interface Plane {
  readonly normal: Vec3;
  /** From the point where it starts. */
  distance: number;
}

export const planes: readonly Plane[] = Array.from({ length: ContactTuning.PLANES_PER_NODE }, () => ({
  normal: v3.vec3(),
  distance: 0,
}));

const query = v3.vec3();
const normal = v3.vec3();
const grazed: Plane = { normal: v3.vec3(), distance: 0 };

/** Fills `planes`, and returns how many there are. The body's surface is `outward` from `start`. */
export function findPlanes(shape: Float32Array, start: Vec3, outward: Vec3, travel: Vec3, margin: number): number {
  const reach = v3.length(travel) + margin;
  const first = planes[0];
  if (!measure(shape, start, start, reach, first)) return 0;
  const count = isSheet(shape) ? findCorner(shape, start, reach) : 1;

  // The nearest plane of a shape that the point only passes would stop it in mid-air, so follow its path.
  for (
    let step = 0;
    step < ContactTuning.SWEEP_STEPS && !isSheet(shape) && first.distance > 0 && willHit(first, travel);
    step++
  ) {
    v3.addScaled(v3.copy(query, start), travel, -first.distance / v3.dot(first.normal, travel));
    if (!measure(shape, start, query, reach, first)) break;
  }

  // At worst only the skin above `start` grazes the shape. The shallowest way out of that is over a seam, not against it.
  if (
    first.distance > 0 &&
    !willHit(first, travel) &&
    measure(shape, start, v3.add(query, v3.add(query, start, outward), travel), reach, grazed)
  ) {
    const side = isSheet(shape) && v3.dot(grazed.normal, first.normal) < 0 ? -1 : 1;
    if (side * v3.dot(grazed.normal, first.normal) > 0 && count === 1) {
      v3.scale(first.normal, grazed.normal, side);
      first.distance = side * grazed.distance;
    }
  }
  return count;
}

function willHit(plane: Plane, travel: Vec3): boolean {
  return plane.distance < -v3.dot(plane.normal, travel);
}

/** A mesh can be concave. Backing away from the planes found so far brings the next one nearest. */
function findCorner(shape: Float32Array, start: Vec3, reach: number): number {
  v3.copy(query, start);
  for (let count = 1; count < planes.length; count++) {
    const next = planes[count];
    v3.addScaled(query, planes[count - 1].normal, reach);
    if (!measure(shape, start, query, reach, next) || next.distance <= 0) return count;
    for (let other = 0; other < count; other++) {
      if (v3.dot(planes[other].normal, next.normal) > ContactTuning.SAME_PLANE) return count;
    }
  }
  return planes.length;
}

function measure(shape: Float32Array, start: Vec3, at: Vec3, reach: number, out: Plane): boolean {
  const distance = shapeDistance(shape, at[0], at[1], at[2], reach, normal);
  if (distance >= reach) return false;
  out.distance = distance + v3.dot(normal, start) - v3.dot(normal, at);
  v3.copy(out.normal, normal);
  return true;
}
