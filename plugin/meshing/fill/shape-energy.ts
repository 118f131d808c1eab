import type { ElementMesh } from "../../fem/elements/element";
import { T10, T10_EDGES } from "../../fem/elements/t10";
import { ElementMap } from "../element-map";
import { TetMeasure } from "./distortion";
import { accumulate } from "./minimise";

/** Entries of a Jacobian matrix. */
const ENTRIES = 9;
/** The rule of degree two that has its points at a T10's nodes, for a domain of volume 1/6. */
const CORNER_WEIGHT = -1 / 120;
const MIDDLE_WEIGHT = 1 / 30;
/** What each element pays when the whole volume is wrong by 100%. At 1% it is as much as a little distortion. */
const VOLUME_STIFFNESS = 300;
/** What a node pays when its Jacobian is far from its element's mean. Distortion alone would let a corner shrivel. */
const EVENNESS_STIFFNESS = 1;

/** The terms of ∂X/∂ξ at the four corners: only four nodes of the ten bear on each. */
const JACOBIAN_TERMS = T10.nodes.slice(0, 4).flatMap((at, corner) => {
  const gradients = new Float64Array(3 * T10.nodeCount);
  T10.shapeGradients(at, gradients);
  return [...gradients].flatMap((weight, index) =>
    weight === 0 ? [] : [{ node: Math.floor(index / 3), column: ENTRIES * corner + 3 * (index % 3), weight }],
  );
});
/** The two corners whose mean each node is. The Jacobian is linear, so it is their mean there too. */
const NODE_ENDS = [...[0, 1, 2, 3].map((corner) => [corner, corner]), ...T10_EDGES];

/** The distortion of curved T10 elements, taken at their nodes, plus a penalty on the error of their total volume. */
export class ShapeEnergy {
  private readonly measure = new TetMeasure();
  private readonly jacobians = new Float64Array(4 * ENTRIES);
  private readonly distortionSlopes = new Float64Array(4 * ENTRIES);
  private readonly volumeSlopes = new Float64Array(4 * ENTRIES);
  private readonly volumeGradient: Float64Array;
  private readonly meanDeterminants: Float64Array;

  public constructor(
    private readonly mesh: ElementMesh,
    private readonly targetVolume: number,
  ) {
    this.volumeGradient = new Float64Array(mesh.positions.length);
    this.meanDeterminants = new Float64Array(mesh.connectivity.length / T10.nodeCount);
  }

  /** Takes each element's present size as the one that its Jacobian should stay near. */
  public refresh(): void {
    const map = new ElementMap(this.mesh);
    for (let element = 0; element < map.elementCount; element++) {
      const { forceRule } = T10;
      const sum = forceRule.reduce((total, { at }) => total + Math.abs(map.jacobian(element, at)), 0);
      this.meanDeterminants[element] = sum / forceRule.length;
    }
  }

  /** Adds to `gradient`. Infinite if any element is inverted at a node. */
  public evaluate(positions: Float64Array, gradient: Float64Array): number {
    const { connectivity } = this.mesh;
    const { measure, jacobians, distortionSlopes, volumeSlopes, volumeGradient } = this;
    const { edges, distortionGradient, determinantGradient } = measure;
    let energy = 0;
    let volume = 0;
    volumeGradient.fill(0);
    for (let first = 0; first < connectivity.length; first += T10.nodeCount) {
      for (let entry = 0; entry < jacobians.length; entry++) {
        jacobians[entry] = distortionSlopes[entry] = volumeSlopes[entry] = 0;
      }
      for (const { node, column, weight } of JACOBIAN_TERMS) {
        const at = 3 * connectivity[first + node];
        for (let axis = 0; axis < 3; axis++) jacobians[column + axis] += weight * positions[at + axis];
      }
      for (const ends of NODE_ENDS) {
        const a = ENTRIES * ends[0];
        const b = ENTRIES * ends[1];
        for (let entry = 0; entry < ENTRIES; entry++) edges[entry] = (jacobians[a + entry] + jacobians[b + entry]) / 2;
        measure.update();
        if (measure.distortion === Infinity) return Infinity;
        const weight = a === b ? CORNER_WEIGHT : MIDDLE_WEIGHT;
        const swelling = measure.determinant / this.meanDeterminants[first / T10.nodeCount];
        const unevenness = swelling - 1 / swelling;
        const evennessSlope = (2 * EVENNESS_STIFFNESS * unevenness * (swelling + 1 / swelling)) / measure.determinant;
        energy += (measure.distortion + EVENNESS_STIFFNESS * unevenness * unevenness) / T10.nodeCount;
        volume += weight * measure.determinant;
        for (let entry = 0; entry < ENTRIES; entry++) {
          const distortionSlope =
            (distortionGradient[entry] + evennessSlope * determinantGradient[entry]) * (0.5 / T10.nodeCount);
          const volumeSlope = determinantGradient[entry] * 0.5 * weight;
          distortionSlopes[a + entry] += distortionSlope;
          distortionSlopes[b + entry] += distortionSlope;
          volumeSlopes[a + entry] += volumeSlope;
          volumeSlopes[b + entry] += volumeSlope;
        }
      }
      for (const { node, column, weight } of JACOBIAN_TERMS) {
        const at = 3 * connectivity[first + node];
        for (let axis = 0; axis < 3; axis++) {
          gradient[at + axis] += weight * distortionSlopes[column + axis];
          volumeGradient[at + axis] += weight * volumeSlopes[column + axis];
        }
      }
    }
    const stiffness = (VOLUME_STIFFNESS * connectivity.length) / T10.nodeCount;
    const error = volume / this.targetVolume - 1;
    accumulate(gradient, volumeGradient, (2 * stiffness * error) / this.targetVolume);
    return energy + stiffness * error * error;
  }
}
