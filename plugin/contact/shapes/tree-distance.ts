import { loadGroundTriangle } from "./height-samples";
import { FLOATS_PER_VEC4, Info, INFO, Kind, Node, Size, Slot, surfaceStart, Tolerance, W } from "./layout";

/** The triangle under test, with the query point as its origin. */
const corners = /* @__PURE__ */ new Float64Array(3 * 3);

/** Where each corner starts in `corners`. */
const A = 0;
const B = 3;
const C = 6;

/**
 * The unsigned distance to the nearest triangle, and the direction from there to the point. Returns `Infinity`, and
 * leaves `normalOut` alone, if none is nearer than `searchRadius`.
 */
export function nearestTriangle(
  data: Float32Array,
  x: number,
  y: number,
  z: number,
  searchRadius: number,
  normalOut: Float64Array,
): number {
  const nodeCount = data[INFO + Info.NODE_COUNT];
  let nearest = searchRadius;
  let node = 0;
  while (node < nodeCount) {
    const lower = (Slot.NODES + node * Size.NODE + Node.LOWER) * FLOATS_PER_VEC4;
    const upper = (Slot.NODES + node * Size.NODE + Node.UPPER) * FLOATS_PER_VEC4;
    const gapX = Math.max(data[lower] - x, x - data[upper], 0);
    const gapY = Math.max(data[lower + 1] - y, y - data[upper + 1], 0);
    const gapZ = Math.max(data[lower + 2] - z, z - data[upper + 2], 0);
    const isNear = gapX * gapX + gapY * gapY + gapZ * gapZ < nearest * nearest;
    const link = data[lower + W];
    node = isNear || link < 0 ? node + 1 : link;
    if (isNear && link < 0) {
      const first = data[upper + W];
      for (let triangle = first; triangle < first - link; triangle++) {
        loadTriangle(data, triangle);
        for (let corner = A; corner <= C; corner += 3) {
          corners[corner] -= x;
          corners[corner + 1] -= y;
          corners[corner + 2] -= z;
        }
        nearest = triangleDistance(nearest, normalOut);
      }
    }
  }
  return nearest < searchRadius ? nearest : Infinity;
}

function loadTriangle(data: Float32Array, triangle: number): void {
  if (data[INFO + Info.KIND] === Kind.HEIGHT_FIELD) {
    loadGroundTriangle(data, triangle, corners);
    return;
  }
  let source = surfaceStart(data) + triangle * Size.TRIANGLE * FLOATS_PER_VEC4;
  for (let corner = A; corner <= C; corner += 3, source += FLOATS_PER_VEC4) {
    corners[corner] = data[source];
    corners[corner + 1] = data[source + 1];
    corners[corner + 2] = data[source + 2];
  }
}

/** The lesser of `nearest` and the distance from `corners` to the origin. Writes the normal if it is the latter. */
function triangleDistance(nearest: number, normalOut: Float64Array): number {
  const abX = corners[B] - corners[A];
  const abY = corners[B + 1] - corners[A + 1];
  const abZ = corners[B + 2] - corners[A + 2];
  const acX = corners[C] - corners[A];
  const acY = corners[C + 1] - corners[A + 1];
  const acZ = corners[C + 2] - corners[A + 2];
  let normalX = abY * acZ - abZ * acY;
  let normalY = abZ * acX - abX * acZ;
  let normalZ = abX * acY - abY * acX;
  const twiceArea = Math.sqrt(normalX * normalX + normalY * normalY + normalZ * normalZ);
  normalX /= twiceArea;
  normalY /= twiceArea;
  normalZ /= twiceArea;
  const height = -(normalX * corners[A] + normalY * corners[A + 1] + normalZ * corners[A + 2]);
  if (Math.abs(height) >= nearest) {
    return nearest;
  }

  // In the triangle's plane: the shortest offset from an edge that the point is outside of.
  let asideSquared = Infinity;
  let asideX = 0;
  let asideY = 0;
  let asideZ = 0;
  for (let from = C, to = A; to <= C; from = to, to += 3) {
    const edgeX = corners[to] - corners[from];
    const edgeY = corners[to + 1] - corners[from + 1];
    const edgeZ = corners[to + 2] - corners[from + 2];
    let offsetX = -corners[from] - height * normalX;
    let offsetY = -corners[from + 1] - height * normalY;
    let offsetZ = -corners[from + 2] - height * normalZ;
    const edgeSquared = edgeX * edgeX + edgeY * edgeY + edgeZ * edgeZ;
    const inward =
      normalX * (edgeY * offsetZ - edgeZ * offsetY) +
      normalY * (edgeZ * offsetX - edgeX * offsetZ) +
      normalZ * (edgeX * offsetY - edgeY * offsetX);
    if (inward < -Tolerance.SEAM * edgeSquared) {
      const share = Math.min(Math.max((offsetX * edgeX + offsetY * edgeY + offsetZ * edgeZ) / edgeSquared, 0), 1);
      offsetX -= share * edgeX;
      offsetY -= share * edgeY;
      offsetZ -= share * edgeZ;
      const offsetSquared = offsetX * offsetX + offsetY * offsetY + offsetZ * offsetZ;
      if (offsetSquared < asideSquared) {
        asideSquared = offsetSquared;
        asideX = offsetX;
        asideY = offsetY;
        asideZ = offsetZ;
      }
    }
  }

  const distance = Math.sqrt(height * height + asideX * asideX + asideY * asideY + asideZ * asideZ);
  if (distance >= nearest) {
    return nearest;
  }
  normalOut[0] = distance > 0 ? (height * normalX + asideX) / distance : normalX;
  normalOut[1] = distance > 0 ? (height * normalY + asideY) / distance : normalY;
  normalOut[2] = distance > 0 ? (height * normalZ + asideZ) / distance : normalZ;
  return distance;
}
