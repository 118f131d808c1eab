import { SoftBodyError } from "../errors";
import * as m3 from "../math/mat3";
import * as v3 from "../math/vec3";
import { toRestGradients } from "./element-geometry";
import type { ElementMesh, SheetForm } from "./elements/element";
import { areaNormalOf } from "./elements/triangle";
import type { RestQuadrature } from "./rest-quadrature";
import { assembleNodeMatrix, invertIndices, type Lists, type NodeMatrix } from "./sparse";
import { massRuleOf, tabulate, type TabulatedPoint } from "./tabulated-rules";
import { ThinModel } from "./thin/thin-model";

/** What the Total Lagrangian form computes once, in the rest configuration. Masses are per unit density. */
export class RestModel implements RestQuadrature {
  public readonly nodeCount: number;
  public readonly elementCount: number;
  public readonly pointCount: number;
  /** The paper's hᵢ = ∂sᵢ/∂X: three values for each node of each point of each element. */
  public readonly gradients: Float64Array;
  public readonly weights: Float64Array;
  public readonly elementMasses: Float64Array;
  public readonly mass: NodeMatrix;
  /** Where each node stands in the connectivity. */
  public readonly incidence: Lists;
  /** ∫ sᵢ dV. It is negative at the corners of a T10. */
  public readonly nodeVolumes: Float64Array;
  /** ∫ sᵢ² dV */
  public readonly massDiagonal: Float64Array;
  /** ∫ hᵢ hᵢᵀ dV, from which a node's own stiffness follows for any Lamé constants. */
  public readonly gradientMoments: Float64Array;
  public readonly volume: number;
  public readonly centroid = v3.vec3();
  /** The typical distance between neighbouring nodes, or on a beam or a shell between its surface points. */
  public readonly spacing: number;
  public readonly thin?: ThinModel;
  public readonly sheet?: SheetForm;
  /** Whether it is a beam, a shell or a sheet, which have no inside to speak of. */
  public readonly isThin: boolean;
  /** Weights for det F. It is the true change of volume only at the sites of a beam or a shell. */
  public readonly volumeWeights: Float64Array;
  /** In a body of several materials, about each element's moduli over their means. They only steer the solver. */
  public readonly stiffnessShares?: Readonly<Record<"shear" | "bulk", Float64Array>>;

  /** `orientation` is −1 for the mirror image of a mesh, whose Jacobians are all negative. */
  public constructor(
    public readonly mesh: ElementMesh,
    public readonly orientation: number = 1,
  ) {
    const size = mesh.element.nodeCount;
    this.sheet = mesh.element.sheet;
    this.isThin = Boolean(mesh.element.thin ?? this.sheet);
    this.nodeCount = mesh.positions.length / 3;
    this.elementCount = mesh.connectivity.length / size;
    this.pointCount = mesh.element.forceRule.length;
    this.gradients = new Float64Array(3 * size * this.pointCount * this.elementCount);
    this.weights = new Float64Array(this.pointCount * this.elementCount);
    this.elementMasses = new Float64Array(size * size * this.elementCount);
    this.nodeVolumes = new Float64Array(this.nodeCount);
    this.massDiagonal = new Float64Array(this.nodeCount);
    this.gradientMoments = new Float64Array(9 * this.nodeCount);

    const forceRule = tabulate(mesh.element, mesh.element.forceRule);
    const exactIntegrals = new Float64Array(3 * size);
    let volume = 0;
    for (let element = 0; element < this.elementCount; element++) {
      const elementVolume = this.integrateMass(element, exactIntegrals);
      this.placeForcePoints(element, forceRule, elementVolume, exactIntegrals);
      volume += elementVolume;
    }
    this.volume = volume;
    this.incidence = invertIndices(mesh.connectivity, this.nodeCount);
    this.thin = mesh.element.thin && new ThinModel(this, mesh.element.thin);
    this.mass = assembleNodeMatrix(mesh, this.incidence, this.elementMasses);
    this.nodeVolumes.forEach((share, node) => v3.gather(this.centroid, mesh.positions, node, share / volume));
    this.volumeWeights = this.thin?.crossWeights ?? this.weights;
    this.spacing = this.thin ? this.thin.cellSize / 2 : Math.cbrt(volume / this.nodeCount);
    if (this.sheet) this.spacing = Math.sqrt((2 * volume) / (this.sheet.thickness * this.elementCount));
  }

  /** That of the Jacobians. A sheet's third axis is its own normal, so a mirror does not change it. */
  private get sign(): number {
    return this.sheet ? 1 : this.orientation;
  }

  /** Returns the element's volume, and writes each ∫ hᵢ dV. */
  private integrateMass(element: number, integrals: Float64Array): number {
    const size = this.mesh.element.nodeCount;
    const masses = this.elementMasses.subarray(size * size * element);
    const gradients = new Float64Array(3 * size);
    let volume = 0;
    integrals.fill(0);
    for (const { products, parametric, weight } of massRuleOf(this.mesh, element)) {
      const share = this.sign * weight * toRestGradients(this.mesh, element, parametric, gradients);
      volume += share;
      for (let entry = 0; entry < 3 * size; entry++) integrals[entry] += share * gradients[entry];
      for (let entry = 0; entry < products.length; entry++) masses[entry] += share * products[entry];
    }
    for (let row = 0; row < size; row++) {
      const node = this.mesh.connectivity[element * size + row];
      this.massDiagonal[node] += masses[row * size + row];
      for (let column = 0; column < size; column++) this.nodeVolumes[node] += masses[row * size + column];
    }
    return volume;
  }

  /**
   * The force rule is not exact on a curved element. Shifting its gradients until they integrate exactly restores
   * the patch test, and changes nothing on a straight one.
   */
  private placeForcePoints(
    element: number,
    rule: readonly TabulatedPoint[],
    volume: number,
    exact: Float64Array,
  ): void {
    const size = this.mesh.element.nodeCount;
    const weights = this.weights.subarray(element * rule.length, (element + 1) * rule.length);
    const gradients = rule.map((_, point) => this.gradients.subarray(3 * size * (element * rule.length + point)));
    rule.forEach(({ parametric, weight }, point) => {
      weights[point] = this.sign * weight * toRestGradients(this.mesh, element, parametric, gradients[point]);
    });
    if (!(volume > 0 && weights.every((weight) => weight > 0))) {
      throw new SoftBodyError(`Element ${element} is flat or folded at rest. Mesh the shape again, or more finely.`);
    }
    const ruleVolume = weights.reduce((sum, weight) => sum + weight);
    weights.forEach((weight, point) => (weights[point] = (weight * volume) / ruleVolume));

    const missing = v3.vec3();
    const h = v3.vec3();
    const moment = m3.mat3();
    for (let local = 0; local < size; local++) {
      v3.load(missing, exact, local);
      weights.forEach((weight, point) => v3.gather(missing, gradients[point], local, -weight));
      m3.clear(moment);
      weights.forEach((weight, point) => {
        v3.scatter(gradients[point], local, missing, 1 / volume);
        m3.addOuter(moment, v3.load(h, gradients[point], local), h, weight);
      });
      m3.scatter(this.gradientMoments, this.mesh.connectivity[element * size + local], moment, 1);
    }
  }
}

/** ∫ X dV ÷ ∫ dV, for a small part of what a whole model costs. */
export function centroidOf(mesh: ElementMesh): v3.Vec3 {
  const { positions, connectivity } = mesh;
  const size = mesh.element.nodeCount;
  const [moment, X, gradient, jacobian] = [v3.vec3(), v3.vec3(), v3.vec3(), m3.mat3()];
  const point = v3.vec3();
  let volume = 0;
  for (let first = 0; first < connectivity.length; first += size) {
    for (const { values, parametric, weight } of massRuleOf(mesh, first / size)) {
      m3.clear(jacobian);
      v3.set(point, 0, 0, 0);
      for (let local = 0; local < size; local++) {
        v3.addScaled(point, v3.load(X, positions, connectivity[first + local]), values[local]);
        m3.addOuter(jacobian, X, v3.load(gradient, parametric, local), 1);
      }
      const share =
        weight * (mesh.element.sheet ? v3.length(areaNormalOf(mesh, first / size)) : m3.determinant(jacobian));
      v3.addScaled(moment, point, share);
      volume += share;
    }
  }
  return v3.scale(moment, moment, 1 / volume);
}
