import { FLOATS_PER_VEC4, Slot } from "./layout";

const CENTER = Slot.CENTER * FLOATS_PER_VEC4;
const HALF_EXTENTS = Slot.HALF_EXTENTS * FLOATS_PER_VEC4;
const AXIS_X = Slot.AXIS_X * FLOATS_PER_VEC4;
const AXIS_Y = Slot.AXIS_Y * FLOATS_PER_VEC4;

/** The signed distance to a box. A cylinder is a box that has turned about its y axis to face the point. */
export function primitiveDistance(
  data: Float32Array,
  isCylinder: boolean,
  x: number,
  y: number,
  z: number,
  normalOut: Float64Array,
): number {
  const offsetX = x - data[CENTER];
  const offsetY = y - data[CENTER + 1];
  const offsetZ = z - data[CENTER + 2];
  const axisZx = data[AXIS_X + 1] * data[AXIS_Y + 2] - data[AXIS_X + 2] * data[AXIS_Y + 1];
  const axisZy = data[AXIS_X + 2] * data[AXIS_Y] - data[AXIS_X] * data[AXIS_Y + 2];
  const axisZz = data[AXIS_X] * data[AXIS_Y + 1] - data[AXIS_X + 1] * data[AXIS_Y];
  const localX = offsetX * data[AXIS_X] + offsetY * data[AXIS_X + 1] + offsetZ * data[AXIS_X + 2];
  const localY = offsetX * data[AXIS_Y] + offsetY * data[AXIS_Y + 1] + offsetZ * data[AXIS_Y + 2];
  const localZ = offsetX * axisZx + offsetY * axisZy + offsetZ * axisZz;

  const fromAxis = isCylinder ? Math.sqrt(localX * localX + localZ * localZ) : 0;
  const isTurned = fromAxis > 0;
  const distance = isTurned
    ? alignedBoxDistance(data, fromAxis, localY, 0, normalOut)
    : alignedBoxDistance(data, localX, localY, localZ, normalOut);
  const normalX = isTurned ? (normalOut[0] * localX) / fromAxis : normalOut[0];
  const normalY = normalOut[1];
  const normalZ = isTurned ? (normalOut[0] * localZ) / fromAxis : normalOut[2];

  normalOut[0] = normalX * data[AXIS_X] + normalY * data[AXIS_Y] + normalZ * axisZx;
  normalOut[1] = normalX * data[AXIS_X + 1] + normalY * data[AXIS_Y + 1] + normalZ * axisZy;
  normalOut[2] = normalX * data[AXIS_X + 2] + normalY * data[AXIS_Y + 2] + normalZ * axisZz;
  return distance;
}

function alignedBoxDistance(data: Float32Array, x: number, y: number, z: number, normalOut: Float64Array): number {
  const pastX = Math.abs(x) - data[HALF_EXTENTS];
  const pastY = Math.abs(y) - data[HALF_EXTENTS + 1];
  const pastZ = Math.abs(z) - data[HALF_EXTENTS + 2];
  let normalX = Math.max(pastX, 0);
  let normalY = Math.max(pastY, 0);
  let normalZ = Math.max(pastZ, 0);
  let distance = Math.sqrt(normalX * normalX + normalY * normalY + normalZ * normalZ);
  if (distance > 0) {
    normalX /= distance;
    normalY /= distance;
    normalZ /= distance;
  } else {
    distance = Math.max(pastX, pastY, pastZ);
    normalX = pastX === distance ? 1 : 0;
    normalY = pastY === distance ? 1 - normalX : 0;
    normalZ = 1 - normalX - normalY;
  }
  normalOut[0] = x < 0 ? -normalX : normalX;
  normalOut[1] = y < 0 ? -normalY : normalY;
  normalOut[2] = z < 0 ? -normalZ : normalZ;
  return distance;
}
