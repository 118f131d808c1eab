// The planes of a rigid shape that a moving point may meet during a step. Everything is in the shape's frame.
import * as v3 from "../math/vec3";
import { Vec3 } from "../math/vec3";
import { Span, statics } from "../memory";
import { ContactTuning } from "../shared";
import { shapeDistance } from "./shapes/distance";
import { Shape } from "./shapes/shape";
import { firstCrossing } from "./shapes/tree";

@unmanaged
export class Plane {
  public normal: Vec3;
  /** From the point where it starts. */
  public distance: f64;
}

function makePlane(): Plane {
  const plane = statics.make<Plane>();
  plane.normal = v3.vec3();
  return plane;
}

export const PLANES_PER_NODE = i32(ContactTuning.PLANES_PER_NODE);
export const planes: Span<Plane> = statics.span<Plane>(PLANES_PER_NODE);
for (let index = 0; index < PLANES_PER_NODE; index++) planes[index] = makePlane();

const query = v3.vec3();
const normal = v3.vec3();
const travel = v3.vec3();
/** The travel, slid along each plane that it has met. */
const path = v3.vec3();
const grazed = makePlane();

/** Fills `planes`, and returns how many there are. The body's surface is `outward` from `start`. */
export function findPlanes(shape: Shape, start: Vec3, outward: Vec3, guess: Vec3, margin: f64): i32 {
  v3.scale(travel, guess, ContactTuning.LOOK_AHEAD);
  const reach = v3.length(travel) + margin;
  const first = planes[0];
  if (!measure(shape, start, start, reach, first)) return 0;
  v3.copy(path, travel);
  let count = shape.isConvex || first.distance > v3.length(travel) ? 0 : findCrossings(shape, start, margin);
  if (count === 0) {
    count = 1;
    // The nearest plane of a shape that the point only passes would stop it in mid-air, so follow its path.
    for (let left = i32(ContactTuning.SWEEP_STEPS); left > 0 && first.distance > 0 && willHit(first, travel); left--) {
      v3.addScaled(v3.copy(query, start), travel, -first.distance / v3.dot(first.normal, travel));
      if (!measure(shape, start, query, reach, first)) break;
    }
  }
  if (shape.isSheet) count = findCorner(shape, start, margin, count);

  // At worst only the skin above `start` grazes the shape. The shallowest way out of that is over a seam, not against it.
  if (count > 1 || !(first.distance > 0) || willHit(first, travel)) return count;
  v3.add(path, outward, travel);
  if (!measure(shape, start, v3.add(query, start, path), reach, grazed)) return count;
  const side: f64 = shape.isSheet && willHit(grazed, travel) ? -1 : 1;
  const isShallower = side * heightAfter(grazed, path) > heightAfter(first, path);
  if (isShallower && side * v3.dot(grazed.normal, first.normal) > 0 && side * grazed.distance > 0) {
    v3.scale(first.normal, grazed.normal, side);
    first.distance = side * grazed.distance;
  }
  return count;
}

function heightAfter(plane: Plane, travel: Vec3): f64 {
  return plane.distance + v3.dot(plane.normal, travel);
}

function willHit(plane: Plane, travel: Vec3): bool {
  return heightAfter(plane, travel) < 0;
}

/** The triangles that the path runs into. The nearest one says nothing of them, since the shape is not convex. */
function findCrossings(shape: Shape, start: Vec3, margin: f64): i32 {
  const most = shape.isSheet ? PLANES_PER_NODE : 1;
  for (let count = 0; count < most; count++) {
    const distance = firstCrossing(shape, start, path, normal);
    // Terrain has no underside.
    if (distance === Infinity || (!shape.isSheet && normal[1] < 0)) return count;
    planes[count].distance = distance;
    v3.copy(planes[count].normal, normal);
    v3.addScaled(path, normal, ContactTuning.CLEARANCE * margin - distance - v3.dot(normal, path));
  }
  return most;
}

/** Adds the planes that are near the path's end. Backing away from those found so far brings the next one nearest. */
function findCorner(shape: Shape, start: Vec3, margin: f64, known: i32): i32 {
  v3.add(query, start, path);
  for (let count = 1; count < PLANES_PER_NODE; count++) {
    v3.addScaled(query, planes[count - 1].normal, margin);
    if (count < known) continue;
    const next = planes[count];
    if (!measure(shape, start, query, margin, next) || next.distance <= 0) return count;
    for (let other = 0; other < count; other++)
      if (v3.dot(planes[other].normal, next.normal) > ContactTuning.SAME_PLANE) return count;
  }
  return PLANES_PER_NODE;
}

function measure(shape: Shape, start: Vec3, at: Vec3, reach: f64, out: Plane): bool {
  const distance = shapeDistance(shape, at, reach, normal);
  if (distance >= reach) return false;
  out.distance = distance + v3.dot(normal, start) - v3.dot(normal, at);
  v3.copy(out.normal, normal);
  return true;
}
