import { boundingDiagonal } from "../../math/tuple";

/** A few evenly spread vertices, by which a list of vertices is known again. A hash would not survive rounding. */
export interface Landmarks {
  readonly vertexCount: number;
  readonly points: Float32Array;
}

const MOST_LANDMARKS = 64;
/** As a part of the model's size. Child meshes pass through single-precision world matrices. */
const SAME_PLACE = 1e-4;

export function joinPositions(parts: readonly { readonly positions: Float32Array }[]): Float32Array {
  const joined = new Float32Array(parts.reduce((sum, { positions }) => sum + positions.length, 0));
  let first = 0;
  for (const { positions } of parts) {
    joined.set(positions, first);
    first += positions.length;
  }
  return joined;
}

export function landmarksOf(positions: ArrayLike<number>): Landmarks {
  const vertexCount = positions.length / 3;
  const count = Math.min(vertexCount, MOST_LANDMARKS);
  const points = Float32Array.from({ length: 3 * count }, (_, index) => {
    const vertex = Math.floor((Math.floor(index / 3) * vertexCount) / count);
    return positions[3 * vertex + (index % 3)];
  });
  return { vertexCount, points };
}

export function hasLandmarks(positions: ArrayLike<number>, { vertexCount, points }: Landmarks): boolean {
  return positions.length === 3 * vertexCount && areSamePoints(landmarksOf(positions).points, points);
}

export function areSamePoints(first: Float32Array, second: Float32Array): boolean {
  if (first.length !== second.length) return false;
  let tolerance: number | undefined;
  for (let index = 0; index < first.length; index++) {
    if (first[index] === second[index]) continue;
    tolerance ??= SAME_PLACE * boundingDiagonal(first);
    if (!(Math.abs(first[index] - second[index]) <= tolerance)) return false;
  }
  return true;
}
