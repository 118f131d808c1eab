/** From a body's nodes to its quadrature points and back, in f64 SIMD. */
import type { RestModel } from "../../fem/rest-model";
import { simd } from "./simd";

/** Scratch space, which lasts until the SIMD memory is next used. */
interface Views {
  readonly nodes: Float64Array;
  readonly sums: Float64Array;
  /** Nine values a point, and for `norms` one. */
  readonly matrices: Float64Array;
  readonly gradients: Float64Array;
  readonly norms: Float64Array;
}

export class PointFields {
  private readonly addresses: Record<"members" | "gradients" | "weights" | "starts" | "items" | "masses", number>;
  private views: Views | undefined;

  public constructor(private readonly model: RestModel) {
    const { mesh, gradients, weights, mass } = model;
    const heap = simd();
    this.addresses = {
      members: heap.keep(mesh, () => mesh.connectivity),
      gradients: heap.keepDoubles(gradients),
      weights: heap.keepDoubles(weights),
      starts: heap.keep(mass.starts, () => mass.starts),
      items: heap.keep(mass.items, () => mass.items),
      masses: heap.keepDoubles(mass.values),
    };
  }

  /** Nine values a point, which last until the SIMD memory is next used. */
  public differentiate(field: Float64Array): Float64Array {
    const { nodes, matrices } = this.borrow();
    nodes.set(field);
    this.run(simd().kernels.differentiateField, nodes, matrices);
    return matrices;
  }

  /**
   * Writes the weighted stresses of the material that the kernels were last given over what `differentiate` returned,
   * which is the change of F from `start`. Writes F and |P| too, and returns the elastic energy.
   */
  public findStresses(start: Float64Array, F: Float64Array, stressNorms: Float64Array): number {
    const { matrices, gradients, norms } = this.borrow();
    gradients.set(start);
    const energy = simd().kernels.findStresses(
      norms.length,
      this.addresses.weights,
      gradients.byteOffset,
      matrices.byteOffset,
      norms.byteOffset,
    );
    F.set(gradients);
    stressNorms.set(norms);
    return energy;
  }

  /** Writes that material's tangent to the `terms` of a `SolidOperator`. */
  public findTerms(F: Float64Array, stressNorms: Float64Array, terms: number): void {
    const { gradients, norms } = this.borrow();
    const { elementCount, pointCount } = this.model;
    gradients.set(F);
    norms.set(stressNorms);
    simd().kernels.findTerms(
      elementCount,
      pointCount,
      this.addresses.weights,
      gradients.byteOffset,
      norms.byteOffset,
      terms,
    );
  }

  /** Adds the forces of the weighted stresses that have been written over what `differentiate` returned. */
  public integrate(forces: Float64Array): void {
    const { nodes, matrices } = this.borrow();
    nodes.set(forces);
    this.run(simd().kernels.integrateStress, matrices, nodes);
    forces.set(nodes);
  }

  /** out = factor·M·field */
  public multiplyMass(out: Float64Array, field: Float64Array, factor: number): Float64Array {
    const { nodes, sums } = this.borrow();
    const { starts, items, masses } = this.addresses;
    nodes.set(field);
    simd().kernels.multiplySparse(
      this.model.nodeCount,
      starts,
      items,
      masses,
      factor,
      nodes.byteOffset,
      sums.byteOffset,
    );
    out.set(sums);
    return out;
  }

  private run(kernel: (...parameters: number[]) => number, from: Float64Array, to: Float64Array): void {
    const { elementCount, mesh, pointCount } = this.model;
    const { members, gradients } = this.addresses;
    kernel(elementCount, mesh.element.nodeCount, pointCount, members, gradients, from.byteOffset, to.byteOffset);
  }

  private borrow(): Views {
    const nodeValues = 3 * this.model.nodeCount;
    const points = this.model.weights.length;
    let at = simd().borrowDoubles(2 * nodeValues + 19 * points);
    const { doubles } = simd();
    // A view of memory that has since grown is empty.
    if (this.views?.nodes.length && this.views.nodes.byteOffset === doubles.BYTES_PER_ELEMENT * at) return this.views;
    const take = (count: number): Float64Array => doubles.subarray(at, (at += count));
    return (this.views = {
      nodes: take(nodeValues),
      sums: take(nodeValues),
      matrices: take(9 * points),
      gradients: take(9 * points),
      norms: take(points),
    });
  }
}
