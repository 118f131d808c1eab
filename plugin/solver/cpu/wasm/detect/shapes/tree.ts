import { clamp, square } from "../../math/scalar";
import * as v3 from "../../math/vec3";
import { Vec3 } from "../../math/vec3";
import { statics } from "../../memory";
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
      loadTriangle(shape, triangle);
      for (let corner = 0; corner < 3; corner++) v3.addScaled(v3.at(corners, corner), point, -1);
      nearest = triangleDistance(nearest, normal);
    }
  }
  return nearest < searchRadius ? nearest : Infinity;
}

function loadTriangle(shape: Shape, triangle: i32): void {
  if (shape.kind === Kind.HEIGHT_FIELD) return loadGroundTriangle(corners, shape, triangle);
  for (let corner = 0; corner < 3; corner++)
    loadVector(v3.at(corners, corner), shape.surface.from(4 * (triangle * Size.TRIANGLE + corner)));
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
