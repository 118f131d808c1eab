import type { ElementMesh } from "./elements/element";

/** A mesh with its force quadrature, which is the first part of a rest model to be computed. */
export interface RestQuadrature {
  readonly mesh: ElementMesh;
  readonly elementCount: number;
  /** Force quadrature points in an element. */
  readonly pointCount: number;
  /** The volume that each point of each element stands for. */
  readonly weights: Float64Array;
}
