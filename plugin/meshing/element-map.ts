import type { ElementMesh } from "../fem/elements/element";
import { directorOf } from "../fem/elements/triangle";
import type { Parametric } from "../fem/quadrature";
import { massRuleOf } from "../fem/tabulated-rules";
import { add, addScaled, determinant, length, pointAt, scale, subtract, type Vec3 } from "../math/tuple";

/** Newton takes three to six steps inside an element; the rest are for points far outside a curved one. */
const NEWTON_STEPS = 30;
const STEP_HALVINGS = 8;
/** A parametric step this short leaves an error of its square. */
const CONVERGED_STEP = 1e-8;

/** The map X(ξ) = Σ sᵢ(ξ)·Xᵢ from an element's parametric domain to rest space, and its inverse. */
export class ElementMap {
  public readonly elementCount: number;
  public readonly centre: Parametric;
  private readonly values: Float64Array;
  private readonly gradients: Float64Array;

  public constructor(private readonly mesh: ElementMesh) {
    const { nodeCount, nodes } = mesh.element;
    this.elementCount = mesh.connectivity.length / nodeCount;
    this.centre = scale(nodes.reduce(add), 1 / nodeCount);
    this.values = new Float64Array(nodeCount);
    this.gradients = new Float64Array(3 * nodeCount);
  }

  public nodePosition(element: number, node: number): Vec3 {
    return pointAt(this.mesh.positions, this.mesh.connectivity[element * this.mesh.element.nodeCount + node]);
  }

  public position(element: number, at: Parametric): Vec3 {
    return add(this.nodePosition(element, 0), this.offsetAt(element, at));
  }

  /** The determinant of ∂X/∂ξ. */
  public jacobian(element: number, at: Parametric): number {
    return determinant(...this.tangents(element, at));
  }

  public volume(element: number): number {
    const rule = massRuleOf(this.mesh, element);
    return rule.reduce((sum, { at, weight }) => sum + weight * this.jacobian(element, at), 0);
  }

  /** Solves X(ξ) = point, beyond the domain if need be. A curved element's map folds over, so it may not be `exact`. */
  public invert(element: number, point: Vec3): { at: Parametric; exact: boolean } {
    const target = subtract(point, this.nodePosition(element, 0));
    const missAt = (trial: Parametric): Vec3 => subtract(target, this.offsetAt(element, trial));
    let at = this.centre;
    let miss = missAt(at);
    for (let iteration = 0; iteration < NEWTON_STEPS; iteration++) {
      const [a, b, c] = this.tangents(element, at);
      const cramer: Vec3 = [determinant(miss, b, c), determinant(a, miss, c), determinant(a, b, miss)];
      const step = scale(cramer, 1 / determinant(a, b, c));
      if (length(step) < CONVERGED_STEP) return { at: add(at, step), exact: true };
      const before = at;
      for (let halving = 0; halving <= STEP_HALVINGS && at === before; halving++) {
        const trial = addScaled(at, step, 1 / (1 << halving));
        const trialMiss = missAt(trial);
        if (length(trialMiss) < length(miss)) [at, miss] = [trial, trialMiss];
      }
      if (at === before) break;
    }
    return { at, exact: false };
  }

  public tangents(element: number, at: Parametric): [Vec3, Vec3, Vec3] {
    const { gradients } = this;
    this.mesh.element.shapeGradients(at, gradients);
    return [
      this.blend(element, gradients, 3, 0),
      this.blend(element, gradients, 3, 1),
      directorOf(this.mesh, element) ?? this.blend(element, gradients, 3, 2),
    ];
  }

  /** From the element's first node. */
  private offsetAt(element: number, at: Parametric): Vec3 {
    this.mesh.element.shapeValues(at, this.values);
    const [offset, director] = [this.blend(element, this.values, 1, 0), directorOf(this.mesh, element)];
    return director ? addScaled(offset, director, at[2]) : offset;
  }

  /** Σ wᵢ·(Xᵢ − X₀). Measuring from the first node keeps the digits of an element that lies far from the origin. */
  private blend(element: number, weights: Float64Array, stride: number, offset: number): Vec3 {
    const { positions, connectivity } = this.mesh;
    const { nodeCount } = this.mesh.element;
    const origin = 3 * connectivity[element * nodeCount];
    let x = 0;
    let y = 0;
    let z = 0;
    for (let node = 1; node < nodeCount; node++) {
      const first = 3 * connectivity[element * nodeCount + node];
      const weight = weights[stride * node + offset];
      x += weight * (positions[first] - positions[origin]);
      y += weight * (positions[first + 1] - positions[origin + 1]);
      z += weight * (positions[first + 2] - positions[origin + 2]);
    }
    return [x, y, z];
  }
}
