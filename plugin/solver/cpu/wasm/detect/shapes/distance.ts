import * as v3 from "../../math/vec3";
import { Vec3 } from "../../math/vec3";
import { Kind, Size, Tolerance } from "../../shared";
import { groundHeight } from "./height-field";
import { primitiveDistance } from "./primitive";
import { loadVector, Shape } from "./shape";
import { nearestTriangle } from "./tree";

const outward = v3.vec3();

/**
 * The signed distance from a point in the shape's frame to its surface. Writes the outward unit normal there. When the
 * surface is `reach` or more away, it may return any value from `reach` up, and no normal.
 */
export function shapeDistance(shape: Shape, point: Vec3, reach: f64, normal: Vec3): f64 {
  if (shape.kind < Kind.HULL) return primitiveDistance(shape, point, normal) - shape.radius;
  if (shape.kind === Kind.HEIGHT_FIELD) return heightFieldDistance(shape, point, reach, normal);
  const searchRadius = max(reach + shape.radius, 0);
  const distance =
    shape.planeCount > 0
      ? hullDistance(shape, point, searchRadius, normal)
      : nearestTriangle(shape, point, searchRadius, normal);
  return distance <= 0 || distance < searchRadius ? distance - shape.radius : reach;
}

function hullDistance(shape: Shape, point: Vec3, searchRadius: f64, normal: Vec3): f64 {
  // Inside a hull the outermost plane gives the distance, and outside a lower bound.
  let bound: f64 = -Infinity;
  for (let left = shape.planeCount, plane = shape.planes; left > 0; left--, plane = plane.from(4 * Size.PLANE)) {
    const distance = v3.dot(loadVector(outward, plane), point) - plane[3];
    if (!(distance > bound)) continue;
    bound = distance;
    v3.copy(normal, outward);
  }
  if (bound <= 0 || bound >= searchRadius) return bound;
  v3.copy(outward, normal);
  return nearestOnSolid(shape, point, searchRadius, normal);
}

/** On the surface itself, rounding decides which side a triangle's normal takes. A solid knows it to be `outward`. */
function nearestOnSolid(shape: Shape, point: Vec3, searchRadius: f64, normal: Vec3): f64 {
  const distance = nearestTriangle(shape, point, searchRadius, normal);
  if (v3.dot(normal, outward) < 0) v3.scale(normal, normal, -1);
  return distance;
}

function heightFieldDistance(shape: Shape, point: Vec3, reach: f64, normal: Vec3): f64 {
  const signX: f64 = point[0] < 0 ? -1 : 1;
  const signZ: f64 = point[2] < 0 ? -1 : 1;
  const pastX = abs(point[0]) - (shape.cellsX * shape.cellSizeX) / 2;
  const pastZ = abs(point[2]) - (shape.cellsZ * shape.cellSizeZ) / 2;
  const beside = v3.length(v3.set(outward, signX * max(pastX, 0), 0, signZ * max(pastZ, 0)));
  const above = point[1] - groundHeight(shape, point[0], point[2]);
  const isBelow = above < 0;
  if (isBelow && beside > 0) {
    v3.normalize(normal, outward);
    return beside;
  }

  // The ground straight above or below bounds the search. So does the nearest side, from within.
  const toSide = -max(pastX, pastZ);
  const toGround = abs(above) + beside;
  const surelyReaches = toGround + Tolerance.SEARCH * (toGround + shape.cellSizeX);
  const searchRadius = min(surelyReaches, isBelow ? toSide : max(reach, 0));
  v3.set(outward, 0, 1, 0);
  const distance = nearestOnSolid(shape, point, searchRadius, normal);
  if (distance < searchRadius) return isBelow ? -distance : distance;
  v3.set(normal, pastX >= pastZ ? signX : 0, 0, pastX >= pastZ ? 0 : signZ);
  return isBelow ? -toSide : reach;
}
