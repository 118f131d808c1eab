/** The points of a solid's curved faces that lie between neighbouring nodes. */
import { CREASE_SIZE } from "./creases";

/** Each is a weighted sum of at most this many nodes. The first two are those that it lies between. */
export const MIDPOINT_SIZE = 5;

export interface Midpoints {
  readonly nodes: Uint32Array;
  /** Zero for the nodes that only fill a point's row. */
  readonly weights: Float64Array;
}

/** The quadratic shape functions, between the middles of two edges. */
const ON_FACE = [1 / 2, 1 / 2, 1 / 4, -1 / 8, -1 / 8];
/** Shares of the way along an edge, from either end. A sharp edge needs more, or another would slip between them. */
const ON_EDGE = [1 / 4];
const ON_CREASE = [1 / 4, 1 / 8, 3 / 8];

function weightsAlong(share: number): number[] {
  return [(1 - share) * (1 - 2 * share), 4 * share * (1 - share), share * (2 * share - 1), 0, 0];
}

/** `faces` has six nodes for each: its corners, and then the middles of its edges. Each crease ends at such a middle. */
export function findMidpoints(faces: Uint32Array, creases: Uint32Array): Midpoints {
  const [nodes, weights]: number[][] = [[], []];
  const sharp = new Set(creases.filter((_, place) => place % CREASE_SIZE === 1));
  const middles = new Set<number>();
  for (let first = 0; first < faces.length; first += 6)
    for (let edge = 0; edge < 3; edge++) {
      const [a, b, c] = [0, 1, 2].map((turn) => faces[first + ((edge + turn) % 3)]);
      const [ab, bc, ca] = [0, 1, 2].map((turn) => faces[first + 3 + ((edge + turn) % 3)]);
      nodes.push(ab, ca, bc, b, c);
      weights.push(...ON_FACE);
      if (middles.has(ab)) continue;
      middles.add(ab);
      for (const share of sharp.has(ab) ? ON_CREASE : ON_EDGE) {
        nodes.push(a, ab, b, b, b, b, ab, a, a, a);
        weights.push(...weightsAlong(share), ...weightsAlong(share));
      }
    }
  return { nodes: Uint32Array.from(nodes), weights: Float64Array.from(weights) };
}
