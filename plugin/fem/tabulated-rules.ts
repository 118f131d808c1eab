/** Quadrature rules with the shape functions worked out at their points. */
import { obtain } from "../collections";
import type { ElementMesh, ElementType } from "./elements/element";
import { isStraightT10, T10 } from "./elements/t10";
import type { QuadraturePoint } from "./quadrature";

export interface TabulatedPoint extends QuadraturePoint {
  readonly values: Float64Array;
  /** sᵢ·sⱼ */
  readonly products: Float64Array;
  readonly parametric: Float64Array;
}

/** That of a curved T10's Jacobian determinant, and of that times hᵢ. */
const CURVED_DEGREE = 3;
/** A lattice stays this far inside the faces, in barycentric coordinates, since a curved element may be pinched there. */
const LATTICE_INSET = 0.1;

const tables = /* @__PURE__ */ new WeakMap<readonly QuadraturePoint[], TabulatedPoint[]>();
const latticeRules = /* @__PURE__ */ new Map<number, TabulatedPoint[]>();

/** The rule must be the element's own. */
export function tabulate(type: ElementType, rule: readonly QuadraturePoint[]): TabulatedPoint[] {
  return obtain(tables, rule, () => rule.map((point) => tabulatePoint(type, point)));
}

/** It integrates one element's mass, centroid and ∫ hᵢ dV as its type's `massRule` does, often with far fewer points. */
export function massRuleOf(mesh: ElementMesh, element: number): readonly TabulatedPoint[] {
  if (mesh.element !== T10) return tabulate(mesh.element, mesh.element.massRule);
  const degree = isStraightT10(mesh, element) ? 0 : CURVED_DEGREE;
  return obtain(latticeRules, degree, () => latticeRule(degree));
}

function tabulatePoint(type: ElementType, { at, weight }: QuadraturePoint): TabulatedPoint {
  const size = type.nodeCount;
  const [values, parametric] = [new Float64Array(size), new Float64Array(3 * size)];
  type.shapeValues(at, values);
  type.shapeGradients(at, parametric);
  const products = new Float64Array(size * size).map((_, at) => values[Math.floor(at / size)] * values[at % size]);
  return { at, weight, values, products, parametric };
}

/**
 * A polynomial is known from its values on a lattice of its degree. So each point there can stand for the whole mass
 * rule, with `values` and `products` that are their means under its Lagrange polynomial.
 */
function latticeRule(degree: number): TabulatedPoint[] {
  const full = tabulate(T10, T10.massRule);
  const span = 1 - 4 * LATTICE_INSET;
  return latticeOf(degree).map((steps) => {
    const [, x, y, z] = steps.map((step) => LATTICE_INSET + span * (degree > 0 ? step / degree : 1 / 4));
    const shares = full.map(({ at: [u, v, w], weight }) =>
      [1 - u - v - w, u, v, w].reduce((product, coordinate, corner) => {
        for (let step = 0; step < steps[corner]; step++)
          product *= ((degree * (coordinate - LATTICE_INSET)) / span - step) / (step + 1);
        return product;
      }, weight),
    );
    const weight = shares.reduce((sum, share) => sum + share);
    const meanOf = (name: "values" | "products"): Float64Array => {
      const mean = new Float64Array(full[0][name].length);
      full.forEach((point, index) => {
        const [own, share] = [point[name], shares[index] / weight];
        for (let entry = 0; entry < mean.length; entry++) mean[entry] += share * own[entry];
      });
      return mean;
    };
    const point = tabulatePoint(T10, { at: [x, y, z], weight });
    return { ...point, values: meanOf("values"), products: meanOf("products") };
  });
}

/** Every four whole numbers that add up to the degree. */
function latticeOf(degree: number): number[][] {
  const points: number[][] = [];
  for (let a = 0; a <= degree; a++)
    for (let b = 0; a + b <= degree; b++)
      for (let c = 0; a + b + c <= degree; c++) points.push([degree - a - b - c, a, b, c]);
  return points;
}
