import type { Parametric, QuadraturePoint } from "../quadrature";

/** All that the rest of the library knows of an element: the paper's s and H, and where to evaluate them. */
export interface ElementType {
  readonly name: string;
  readonly nodeCount: number;
  /** Where each node lies, in the paper's order. */
  readonly nodes: readonly Parametric[];
  /** Integrates the internal force. */
  readonly forceRule: readonly QuadraturePoint[];
  /** Integrates the mass matrix exactly, on curved elements too. */
  readonly massRule: readonly QuadraturePoint[];
  /**
   * Each face as one or more six-node triangles of local nodes: three corners, anticlockwise from outside when the
   * Jacobian is positive, then the middles of edges 01, 12 and 20.
   */
  readonly faces: readonly (readonly (readonly number[])[])[];
  /** Writes s, one value a node. */
  shapeValues(at: Parametric, out: Float64Array): void;
  /** Writes H = ∂s/∂ξ, three values a node. */
  shapeGradients(at: Parametric, out: Float64Array): void;
  /** A point of the domain near `at`, and `at` itself when that is inside. */
  clamp(at: Parametric): Parametric;
}

/** Rest geometry: elements of one type over shared nodes. */
export interface ElementMesh {
  readonly element: ElementType;
  /** Three coordinates a node. */
  readonly positions: Float64Array;
  /** `element.nodeCount` node indices an element. */
  readonly connectivity: Uint32Array;
}
