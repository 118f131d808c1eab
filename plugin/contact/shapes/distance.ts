import { groundHeight } from "./height-samples";
import { FLOATS_PER_VEC4, Grid, GRID, Info, INFO, Kind, planesStart, Size, Tolerance, W } from "./layout";
import { primitiveDistance } from "./primitive-distance";
import { nearestTriangle } from "./tree-distance";

/** Whether the shape has no inside. Its distance is then never negative, and its normal points to the query's side. */
export function isSheet(data: Float32Array): boolean {
  return data[INFO + Info.KIND] === Kind.MESH;
}

export function isConvex(data: Float32Array): boolean {
  return data[INFO + Info.KIND] < Kind.HULL || data[INFO + Info.PLANE_COUNT] > 0;
}

/**
 * The signed distance from a point in the shape's frame to its surface. Writes the outward unit normal there to
 * `normalOut`. When the surface is `reach` or more away, it may return any value from `reach` up, and no normal.
 * `shaders/lib/shapes/distance.wgsl` is its twin.
 */
export function shapeDistance(
  data: Float32Array,
  x: number,
  y: number,
  z: number,
  reach: number,
  normalOut: Float64Array,
): number {
  const kind = data[INFO + Info.KIND];
  const radius = data[INFO + Info.RADIUS];
  if (kind < Kind.HULL) {
    return primitiveDistance(data, kind === Kind.CYLINDER, x, y, z, normalOut) - radius;
  }
  if (kind === Kind.HEIGHT_FIELD) {
    return heightFieldDistance(data, x, y, z, reach, normalOut);
  }
  const searchRadius = Math.max(reach + radius, 0);
  const distance =
    data[INFO + Info.PLANE_COUNT] > 0
      ? hullDistance(data, x, y, z, searchRadius, normalOut)
      : nearestTriangle(data, x, y, z, searchRadius, normalOut);
  return distance <= 0 || distance < searchRadius ? distance - radius : reach;
}

function hullDistance(
  data: Float32Array,
  x: number,
  y: number,
  z: number,
  searchRadius: number,
  normalOut: Float64Array,
): number {
  // Inside a hull the outermost plane gives the distance, and outside a lower bound.
  const bound = outermostPlane(data, x, y, z, normalOut);
  if (bound <= 0 || bound >= searchRadius) {
    return bound;
  }
  const outwardX = normalOut[0];
  const outwardY = normalOut[1];
  const outwardZ = normalOut[2];
  const distance = nearestTriangle(data, x, y, z, searchRadius, normalOut);
  faceTowards(normalOut, outwardX, outwardY, outwardZ);
  return distance;
}

/** On the surface itself, rounding decides which side a triangle's normal takes. A solid knows better. */
function faceTowards(normal: Float64Array, x: number, y: number, z: number): void {
  if (normal[0] * x + normal[1] * y + normal[2] * z < 0) {
    normal[0] *= -1;
    normal[1] *= -1;
    normal[2] *= -1;
  }
}

function outermostPlane(data: Float32Array, x: number, y: number, z: number, normalOut: Float64Array): number {
  const stride = Size.PLANE * FLOATS_PER_VEC4;
  const start = planesStart(data);
  const end = start + data[INFO + Info.PLANE_COUNT] * stride;
  let outermost = -Infinity;
  for (let plane = start; plane < end; plane += stride) {
    const distance = data[plane] * x + data[plane + 1] * y + data[plane + 2] * z - data[plane + W];
    if (distance > outermost) {
      outermost = distance;
      normalOut[0] = data[plane];
      normalOut[1] = data[plane + 1];
      normalOut[2] = data[plane + 2];
    }
  }
  return outermost;
}

function heightFieldDistance(
  data: Float32Array,
  x: number,
  y: number,
  z: number,
  reach: number,
  normalOut: Float64Array,
): number {
  const pastX = Math.abs(x) - (data[GRID + Grid.CELLS_X] * data[GRID + Grid.CELL_SIZE_X]) / 2;
  const pastZ = Math.abs(z) - (data[GRID + Grid.CELLS_Z] * data[GRID + Grid.CELL_SIZE_Z]) / 2;
  const outX = Math.max(pastX, 0);
  const outZ = Math.max(pastZ, 0);
  const beside = Math.sqrt(outX * outX + outZ * outZ);
  const above = y - groundHeight(data, x, z);
  const isBelow = above < 0;
  if (isBelow && beside > 0) {
    setLevel(normalOut, (Math.sign(x) * outX) / beside, (Math.sign(z) * outZ) / beside);
    return beside;
  }

  // The ground straight above or below bounds the search. So does the nearest side, from within.
  const toSide = -Math.max(pastX, pastZ);
  const toGround = Math.abs(above) + beside;
  const surelyReaches = toGround + Tolerance.SEARCH * (toGround + data[GRID + Grid.CELL_SIZE_X]);
  const searchRadius = Math.min(surelyReaches, isBelow ? toSide : Math.max(reach, 0));
  const distance = nearestTriangle(data, x, y, z, searchRadius, normalOut);
  if (distance < searchRadius) {
    faceTowards(normalOut, 0, 1, 0);
    return isBelow ? -distance : distance;
  }
  setLevel(normalOut, pastX >= pastZ ? Math.sign(x) || 1 : 0, pastX >= pastZ ? 0 : Math.sign(z) || 1);
  return isBelow ? -toSide : reach;
}

function setLevel(normalOut: Float64Array, x: number, z: number): void {
  normalOut[0] = x;
  normalOut[1] = 0;
  normalOut[2] = z;
}
