import { cubeRule, type Parametric } from "../quadrature";
import type { ElementType } from "./element";

/** Three Gauss points an axis. Fewer would leave modes with no stiffness. */
const FORCE_DEGREE = 5;
/** In each coordinate sᵢ·sⱼ has degree four, and a curved element's Jacobian determinant adds five. */
const MASS_DEGREE = 9;

/** Each node's place (0, 1 or 2) along each axis: x fastest, then y, then z. */
const PLACES = Array.from({ length: 27 }, (_, node) => [node % 3, Math.floor(node / 3) % 3, Math.floor(node / 9)]);

/** The corners of each face, anticlockwise from outside. */
const FACE_CORNERS = [
  [0, 18, 24, 6],
  [2, 8, 26, 20],
  [0, 2, 20, 18],
  [6, 24, 26, 8],
  [0, 6, 8, 2],
  [18, 20, 26, 24],
];

/** A node's number is linear in its place, so the node between two corners has the mean of their numbers. */
function sixNodeTriangle(a: number, b: number, c: number): number[] {
  return [a, b, c, (a + b) / 2, (b + c) / 2, (c + a) / 2];
}

function lagrange(s: number): number[] {
  return [(s * (s - 1)) / 2, 1 - s * s, (s * (s + 1)) / 2];
}

function lagrangeSlopes(s: number): number[] {
  return [s - 0.5, -2 * s, s + 0.5];
}

function clampCoordinate(s: number): number {
  return Math.min(Math.max(s, -1), 1);
}

/** The 27-node triquadratic hexahedron on [−1, 1]³. */
export const Q27: ElementType = {
  name: "q27",
  nodeCount: 27,
  nodes: PLACES.map(([i, j, k]): Parametric => [i - 1, j - 1, k - 1]),
  forceRule: cubeRule(FORCE_DEGREE),
  massRule: cubeRule(MASS_DEGREE),
  faces: FACE_CORNERS.map(([a, b, c, d]) => [sixNodeTriangle(a, b, c), sixNodeTriangle(a, c, d)]),

  shapeValues(at, out) {
    const [x, y, z] = at.map(lagrange);
    PLACES.forEach(([i, j, k], node) => {
      out[node] = x[i] * y[j] * z[k];
    });
  },

  shapeGradients(at, out) {
    const [x, y, z] = at.map(lagrange);
    const [slopeX, slopeY, slopeZ] = at.map(lagrangeSlopes);
    PLACES.forEach(([i, j, k], node) => {
      out[3 * node] = slopeX[i] * y[j] * z[k];
      out[3 * node + 1] = x[i] * slopeY[j] * z[k];
      out[3 * node + 2] = x[i] * y[j] * slopeZ[k];
    });
  },

  clamp(at) {
    if (at.every((s) => Math.abs(s) <= 1)) return at;
    return [clampCoordinate(at[0]), clampCoordinate(at[1]), clampCoordinate(at[2])];
  },
};
