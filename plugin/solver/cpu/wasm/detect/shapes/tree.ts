import { clamp, square } from "../../math/scalar";
import * as v3 from "../../math/vec3";
import { Vec3 } from "../../math/vec3";
import { Floats, statics } from "../../memory";
import { Kind, Node, Size, Slot, Tolerance } from "../../shared";
import { loadGroundTriangle } from "./height-field";
import { loadVector, Shape } from "./shape";

/** The triangle under test, with the query point as its origin. */
const corners = statics.doubles(9);
const facing = v3.vec3();
const edge = v3.vec3();
const offset = v3.vec3();
const aside = v3.vec3();
const across = v3.vec3();

/**
 * The unsigned distance to the nearest triangle, and the direction from there to the point. Returns infinity, and
 * leaves `normal` alone, if none is nearer than `searchRadius`.
 */
export function nearestTriangle(shape: Shape, point: Vec3, searchRadius: f64, normal: Vec3): f64 {
  let nearest = searchRadius;
  for (let node = 0, count = shape.nodeCount; node < count;) {
    const lower = shape.vec4(Slot.NODES + node * Size.NODE + Node.LOWER);
    const upper = shape.vec4(Slot.NODES + node * Size.NODE + Node.UPPER);
    let gap: f64 = 0;
    for (let axis = 0; axis < 3; axis++) {
      const past = point[axis] < lower[axis] ? f64(lower[axis]) - point[axis] : point[axis] - upper[axis];
      if (past > 0) gap += past * past;
    }
    const isNear = gap < nearest * nearest;
    const link = i32(lower[3]);
    node = isNear || link < 0 ? node + 1 : link;
    for (let triangle = i32(upper[3]), end = triangle - link; isNear && triangle < end; triangle++) {
      loadTriangle(shape, triangle, point);
      nearest = triangleDistance(nearest, normal);
    }
  }
  return nearest < searchRadius ? nearest : Infinity;
}

/**
 * The plane of the first triangle that a path crosses: its distance from `start`, and its normal on that side. Returns
 * infinity, and leaves `normal` alone, if there is none.
 */
export function firstCrossing(shape: Shape, start: Vec3, path: Vec3, normal: Vec3): f64 {
  let distance: f64 = Infinity;
  let earliest: f64 = 1;
  for (let node = 0, count = shape.nodeCount; node < count;) {
    const lower = shape.vec4(Slot.NODES + node * Size.NODE + Node.LOWER);
    const upper = shape.vec4(Slot.NODES + node * Size.NODE + Node.UPPER);
    const isNear = crossesBox(start, path, lower, upper);
    const link = i32(lower[3]);
    node = isNear || link < 0 ? node + 1 : link;
    for (let triangle = i32(upper[3]), end = triangle - link; isNear && triangle < end; triangle++) {
      loadTriangle(shape, triangle, start);
      if (!isAimedAt(path)) continue;
      v3.cross(facing, v3.subtract(edge, corners.from(3), corners), v3.subtract(offset, corners.from(6), corners));
      const share = v3.dot(facing, corners) / v3.dot(facing, path);
      if (!(share > 0 && share < earliest)) continue;
      earliest = share;
      v3.scale(normal, facing, (v3.dot(facing, path) > 0 ? -1 : 1) / v3.length(facing));
      distance = -v3.dot(normal, corners);
    }
  }
  return distance;
}

function crossesBox(start: Vec3, path: Vec3, lower: Floats, upper: Floats): bool {
  let enters: f64 = 0;
  let leaves: f64 = 1;
  for (let axis = 0; axis < 3; axis++) {
    const pace = path[axis] === 0 ? f64.MIN_NORMAL_VALUE : path[axis];
    const low = (f64(lower[axis]) - start[axis]) / pace;
    const high = (f64(upper[axis]) - start[axis]) / pace;
    enters = max(enters, min(low, high));
    leaves = min(leaves, max(low, high));
  }
  return enters <= leaves * (1 + Tolerance.SEARCH);
}

/** Whether a line from the origin meets `corners`. The two triangles of an edge agree on it, so none slips between. */
function isAimedAt(path: Vec3): bool {
  const a = v3.dot(path, v3.cross(across, corners, corners.from(3)));
  const b = v3.dot(path, v3.cross(across, corners.from(3), corners.from(6)));
  const c = v3.dot(path, v3.cross(across, corners.from(6), corners));
  return min(min(a, b), c) >= 0 || max(max(a, b), c) <= 0;
}

function loadTriangle(shape: Shape, triangle: i32, origin: Vec3): void {
  if (shape.kind === Kind.HEIGHT_FIELD) loadGroundTriangle(corners, shape, triangle);
  else
    for (let corner = 0; corner < 3; corner++)
      loadVector(v3.at(corners, corner), shape.surface.from(4 * (triangle * Size.TRIANGLE + corner)));
  for (let corner = 0; corner < 3; corner++) v3.addScaled(v3.at(corners, corner), origin, -1);
}

/** The lesser of `nearest` and the distance from `corners` to the origin. Writes the normal if it is the latter. */
function triangleDistance(nearest: f64, normal: Vec3): f64 {
  v3.cross(facing, v3.subtract(edge, corners.from(3), corners), v3.subtract(offset, corners.from(6), corners));
  const twiceArea = v3.length(facing);
  v3.set(facing, facing[0] / twiceArea, facing[1] / twiceArea, facing[2] / twiceArea);
  const height = -v3.dot(facing, corners);
  if (abs(height) >= nearest) return nearest;

  // In the triangle's plane: the shortest offset from an edge that the point is outside of.
  let shortest: f64 = Infinity;
  v3.clear(aside);
  for (let from = 2, to = 0; to < 3; from = to, to++) {
    v3.subtract(edge, v3.at(corners, to), v3.at(corners, from));
    v3.addScaled(v3.scale(offset, facing, -height), v3.at(corners, from), -1);
    const squaredLength = v3.dot(edge, edge);
    if (!(v3.dot(facing, v3.cross(across, edge, offset)) < -Tolerance.SEAM * squaredLength)) continue;
    v3.addScaled(offset, edge, -clamp(v3.dot(offset, edge) / squaredLength, 0, 1));
    if (v3.dot(offset, offset) < shortest) shortest = v3.dot(v3.copy(aside, offset), offset);
  }

  const distance = sqrt(square(height) + v3.dot(aside, aside));
  if (distance >= nearest) return nearest;
  if (distance > 0) v3.scale(normal, v3.addScaled(aside, facing, height), 1 / distance);
  else v3.copy(normal, facing);
  return distance;
}
