/** How far bodies reach into each other, from their curved surfaces alone. It knows nothing of the solver's contacts. */
import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import type { SoftBody } from "babylon-tlfea";
import { tessellateBoundary } from "../../../plugin/meshing/surface";

type Triangle = readonly [Vector3, Vector3, Vector3];

export interface Surface {
  readonly points: readonly Vector3[];
  readonly triangles: readonly Triangle[];
  readonly min: Vector3;
  readonly max: Vector3;
}

/** Along each edge of an element. Few of the points that this gives are among those that the solver tests. */
const CUTS = 6;

/** The boundary of the body's shape, where it is now. */
export async function surfaceOf(body: SoftBody): Promise<Surface> {
  const snapshot = await body.readAsync();
  const { positions: rest, indices } = tessellateBoundary(body.shape!.mesh, CUTS);
  const points = Array.from({ length: rest.length / 3 }, (_, vertex) =>
    snapshot.positionAt(Vector3.FromArray(rest, 3 * vertex)),
  );
  const triangles = Array.from({ length: indices.length / 3 }, (_, face): Triangle => {
    const [a, b, c] = [0, 1, 2].map((corner) => points[indices[3 * face + corner]]);
    return [a, b, c];
  });
  return { points, triangles, min: points.reduce(Vector3.Minimize), max: points.reduce(Vector3.Maximize) };
}

/** The greatest depth of any point of `surface` inside `other`, or 0. */
export function depthInside(surface: Surface, other: Surface): number {
  const depths = surface.points
    .filter((point) => Vector3.Clamp(point, other.min, other.max).equals(point) && isInside(point, other))
    .map((point) => Math.min(...other.triangles.map((triangle) => distanceTo(point, triangle))));
  return Math.max(0, ...depths);
}

/** Seen from inside, a closed surface fills a solid angle of 4π, and from outside none. */
function isInside(point: Vector3, { triangles }: Surface): boolean {
  const angle = triangles.reduce((sum, triangle) => {
    const [a, b, c] = triangle.map((corner) => corner.subtract(point).normalize());
    return sum + 2 * Math.atan2(a.dot(b.cross(c)), 1 + a.dot(b) + b.dot(c) + c.dot(a));
  }, 0);
  return Math.abs(angle) > 2 * Math.PI;
}

function distanceTo(point: Vector3, [a, b, c]: Triangle): number {
  const normal = b.subtract(a).cross(c.subtract(a)).normalize();
  const edges = [
    [a, b],
    [b, c],
    [c, a],
  ].map(([from, to]) => ({ along: to.subtract(from), offset: point.subtract(from) }));
  if (edges.every(({ along, offset }) => along.cross(offset).dot(normal) > 0))
    return Math.abs(edges[0].offset.dot(normal));
  return Math.min(
    ...edges.map(({ along, offset }) => {
      const share = Math.min(Math.max(offset.dot(along) / along.lengthSquared(), 0), 1);
      return offset.subtract(along.scale(share)).length();
    }),
  );
}
