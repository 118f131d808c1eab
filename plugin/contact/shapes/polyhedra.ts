import { checkNonNegative, SoftBodyError } from "../../errors";
import { cross, dot, length, normalize, scale, subtract, pointAt, type Vec3 } from "../../math/tuple";
import { checkFinite } from "./checks";
import type { ColliderGeometry, OutlinedGeometry } from "./collider-geometry";
import { outlineFeatures, type Outline } from "./features";
import { FLOATS_PER_VEC4, Kind, Size } from "./layout";
import { meshOutline } from "./mesh-outline";
import { buildTriangleTree, packTree } from "./tree";
import { boundsOf } from "./vectors";

/** A triangle thinner than this share of its length has no normal in f32. Its neighbours cover the gap. */
const SLIVER = 1e-6;

/** A hull thinner than this share of its size has no inside. */
const FLAT_HULL = 1e-5;

/** Hull planes whose normals differ by less than this, in radians, are one face. */
const SAME_FACE = 1e-5;

/** A sheet that is solid on neither side, as in Havok. Returns `undefined` if no triangle has any area. */
export function triangleMeshGeometry(
  positions: ArrayLike<number>,
  indices: ArrayLike<number>,
): OutlinedGeometry | undefined {
  const corners = gatherCorners(positions, indices);
  return corners.length > 0 ? polyhedron(Kind.MESH, corners, [], 0) : undefined;
}

/**
 * A convex solid, given by the triangles of its surface in any winding, and grown by `radius` as Havok's hulls are.
 * Returns `undefined` if no triangle has any area.
 */
export function convexHullGeometry(
  positions: ArrayLike<number>,
  indices: ArrayLike<number>,
  radius = 0,
): ColliderGeometry | undefined {
  checkNonNegative("The radius of a convex hull collider", radius, "metres");
  const corners = gatherCorners(positions, indices);
  return corners.length > 0 ? polyhedron(Kind.HULL, corners, facePlanes(corners), radius) : undefined;
}

function polyhedron(kind: number, corners: Float32Array, planes: number[], radius: number): OutlinedGeometry {
  const { nodes, order } = buildTriangleTree(corners);
  const { data, surface } = packTree({ kind, radius, nodes, planes }, order.length * Size.TRIANGLE * FLOATS_PER_VEC4);
  order.forEach((triangle, place) => {
    for (let corner = 0; corner < 3; corner++) {
      surface.set(pointAt(corners, 3 * triangle + corner), (place * Size.TRIANGLE + corner) * FLOATS_PER_VEC4);
    }
  });
  const bounds = boundsOf(corners, radius);
  const outline = (): Outline => meshOutline(corners);
  return { data, ...bounds, outline, features: outlineFeatures(outline, bounds, radius) };
}

/** Nine numbers for each triangle that has an area. */
function gatherCorners(positions: ArrayLike<number>, indices: ArrayLike<number>): Float32Array {
  checkFinite("A vertex of a mesh or hull collider", positions);
  const rounded = Float32Array.from(positions);
  const corners = new Float32Array(3 * indices.length);
  let filled = 0;
  for (let first = 0; first < indices.length; first += 3) {
    const triangle = [0, 1, 2].map((corner) => pointAt(rounded, checkIndex(indices[first + corner], rounded)));
    const [a, b, c] = triangle;
    const [ab, ac] = [subtract(b, a), subtract(c, a)];
    if (length(cross(ab, ac)) > SLIVER * Math.max(dot(ab, ab), dot(ac, ac))) {
      for (const point of triangle) {
        corners.set(point, filled);
        filled += point.length;
      }
    }
  }
  return corners.subarray(0, filled);
}

function checkIndex(index: number, positions: Float32Array): number {
  const vertexCount = positions.length / 3;
  if (!(Number.isInteger(index) && index >= 0 && index < vertexCount)) {
    throw new SoftBodyError(
      `A collider's triangle uses vertex ${index} of ${vertexCount}. Give each triangle three indices within the mesh.`,
    );
  }
  return index;
}

/** The outward planes of a hull's faces, or none if it is flat. */
function facePlanes(corners: Float32Array): number[] {
  const points = Array.from({ length: corners.length / 3 }, (_, corner) => pointAt(corners, corner));
  const { min, max } = boundsOf(corners);
  const tolerance = FLAT_HULL * length(subtract(max, min));
  const normals: Vec3[] = [];
  const planes: number[] = [];
  for (let first = 0; first < points.length; first += 3) {
    const [a, b, c] = points.slice(first, first + 3);
    const normal = normalize(cross(subtract(b, a), subtract(c, a)));
    let [lowest, highest] = [Infinity, -Infinity];
    for (const point of points) {
      lowest = Math.min(lowest, dot(normal, point));
      highest = Math.max(highest, dot(normal, point));
    }
    if (highest - lowest <= tolerance) {
      return [];
    }
    // The plane goes through the outermost point, so that a sliver's tilted normal cannot cut into the hull.
    const facesOut = dot(normal, a) > (lowest + highest) / 2;
    const outward = facesOut ? normal : scale(normal, -1);
    if (!normals.some((other) => length(subtract(other, outward)) < SAME_FACE)) {
      normals.push(outward);
      planes.push(...outward, facesOut ? highest : -lowest);
    }
  }
  return planes;
}
