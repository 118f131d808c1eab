import { tetrahedronRule, type Parametric } from "../quadrature";
import type { ElementMesh, ElementType } from "./element";

/** The corners that each of nodes 4 to 9 lies between. */
export const T10_EDGES = [
  [0, 1],
  [1, 2],
  [0, 2],
  [0, 3],
  [1, 3],
  [2, 3],
] as const;

const CORNERS: readonly Parametric[] = [
  [0, 0, 0],
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const BARYCENTRIC_GRADIENTS: readonly Parametric[] = [[-1, -1, -1], CORNERS[1], CORNERS[2], CORNERS[3]];

/** The four-point rule of degree two puts each point this far from the three faces that meet at its corner. */
const RULE_INSET = (5 - Math.sqrt(5)) / 20;
/** sᵢ·sⱼ has degree four, and a curved element's Jacobian determinant adds three. */
const MASS_DEGREE = 7;

function barycentric([xi, eta, zeta]: Parametric): number[] {
  return [1 - xi - eta - zeta, xi, eta, zeta];
}

function eachAxis(coordinate: (axis: number) => number): Parametric {
  return [coordinate(0), coordinate(1), coordinate(2)];
}

/** The ten-node quadratic tetrahedron (paper, appendix A.1). */
export const T10: ElementType = {
  name: "t10",
  nodeCount: 10,
  nodes: [...CORNERS, ...T10_EDGES.map(([a, b]) => eachAxis((axis) => (CORNERS[a][axis] + CORNERS[b][axis]) / 2))],
  forceRule: CORNERS.map((corner) => ({
    at: eachAxis((axis) => RULE_INSET + corner[axis] * (1 - 4 * RULE_INSET)),
    weight: 1 / 24,
  })),
  massRule: tetrahedronRule(MASS_DEGREE),
  faces: [[[0, 2, 1, 6, 5, 4]], [[0, 1, 3, 4, 8, 7]], [[1, 2, 3, 5, 9, 8]], [[0, 3, 2, 7, 9, 6]]],

  shapeValues(at, out) {
    const L = barycentric(at);
    for (let corner = 0; corner < 4; corner++) out[corner] = L[corner] * (2 * L[corner] - 1);
    for (let edge = 0; edge < 6; edge++) out[4 + edge] = 4 * L[T10_EDGES[edge][0]] * L[T10_EDGES[edge][1]];
  },

  shapeGradients(at, out) {
    const L = barycentric(at);
    for (let axis = 0; axis < 3; axis++) {
      for (let corner = 0; corner < 4; corner++) {
        out[3 * corner + axis] = (4 * L[corner] - 1) * BARYCENTRIC_GRADIENTS[corner][axis];
      }
      for (let edge = 0; edge < 6; edge++) {
        const [a, b] = T10_EDGES[edge];
        out[3 * (4 + edge) + axis] =
          4 * (L[a] * BARYCENTRIC_GRADIENTS[b][axis] + L[b] * BARYCENTRIC_GRADIENTS[a][axis]);
      }
    }
  },

  clamp(at) {
    const L = barycentric(at);
    if (L.every((value) => value >= 0)) return at;
    const inside = L.map((value) => Math.max(value, 0));
    const sum = inside[0] + inside[1] + inside[2] + inside[3];
    return eachAxis((axis) => inside[axis + 1] / sum);
  },
};

/** A middle node this near the middle of its edge, as a share of that, is off it only by rounding. */
const STRAIGHT = 1e-12;

/** Whether an element is a T10 with straight edges. Its Jacobian is then constant, and its integrals cheap. */
export function isStraightT10({ element: type, positions, connectivity }: ElementMesh, element: number): boolean {
  if (type !== T10) return false;
  const first = element * T10.nodeCount;
  return T10_EDGES.every(([a, b], edge) => {
    let [bulge, length] = [0, 0];
    for (let axis = 0; axis < 3; axis++) {
      const from = positions[3 * connectivity[first + a] + axis];
      const to = positions[3 * connectivity[first + b] + axis];
      bulge += Math.abs(positions[3 * connectivity[first + CORNERS.length + edge] + axis] - (from + to) / 2);
      length += Math.abs(to - from);
    }
    return bulge <= STRAIGHT * length;
  });
}
