/** The points of a solid's curved faces that lie halfway between neighbouring nodes. */

/** Each is a weighted sum of at most this many nodes. The first two are those that it lies between. */
export const MIDPOINT_SIZE = 5;

export interface Midpoints {
  readonly nodes: Uint32Array;
  /** Zero for the nodes that only fill a point's row. */
  readonly weights: Float64Array;
}

/** The quadratic shape functions, a quarter of the way along an edge, and between the middles of two edges. */
const ON_EDGE = [3 / 8, 3 / 4, -1 / 8, 0, 0];
const ON_FACE = [1 / 2, 1 / 2, 1 / 4, -1 / 8, -1 / 8];

/** `faces` has six nodes for each: its corners, and then the middles of its edges. */
export function findMidpoints(faces: Uint32Array, sharp: Set<number>): Midpoints {
  const [nodes, weights]: number[][] = [[], []];
  const middles = new Set<number>();
  for (let first = 0; first < faces.length; first += 6)
    for (let edge = 0; edge < 3; edge++) {
      const [a, b, c] = [0, 1, 2].map((turn) => faces[first + ((edge + turn) % 3)]);
      const [ab, bc, ca] = [0, 1, 2].map((turn) => faces[first + 3 + ((edge + turn) % 3)]);
      nodes.push(ab, ca, bc, b, c);
      weights.push(...ON_FACE);
      if (middles.has(ab)) continue;
      middles.add(ab);
      nodes.push(a, ab, b, b, b, b, ab, a, a, a);
      weights.push(...ON_EDGE, ...ON_EDGE);
      if (sharp.has(ab)) for (const x of [1/8, 3/8]) { const w = [(1-x)*(1-2*x), 4*x*(1-x), x*(2*x-1), 0, 0]; nodes.push(a, ab, b, b, b, b, ab, a, a, a); weights.push(...w, ...w); }
    }
  return { nodes: Uint32Array.from(nodes), weights: Float64Array.from(weights) };
}
