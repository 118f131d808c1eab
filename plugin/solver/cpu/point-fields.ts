/** A field's gradient at every quadrature point of a body, and the forces of a stress at every one, in f64 SIMD. */
import type { RestModel } from "../../fem/rest-model";
import { addressOf, simd } from "./simd";

const DOUBLES_PER_QUAD = 2;

export class PointFields {
  private readonly layout: readonly number[];

  public constructor(private readonly model: RestModel) {
    const { mesh, gradients, elementCount, pointCount } = model;
    const heap = simd();
    const members = heap.keep(mesh, () => mesh.connectivity);
    const asWords = (): Uint32Array => new Uint32Array(gradients.buffer, gradients.byteOffset, 2 * gradients.length);
    this.layout = [elementCount, mesh.element.nodeCount, pointCount, members, heap.keep(model, asWords)];
  }

  /** Nine values a point, which last until the SIMD memory is next used. */
  public differentiate(field: Float64Array): Float64Array {
    const { nodes, matrices } = this.borrow();
    nodes.set(field);
    simd().kernels.differentiateField(...this.layout, nodes.byteOffset, matrices.byteOffset);
    return matrices;
  }

  /** Adds the forces of the weighted stresses that have been written over what `differentiate` returned. */
  public integrate(forces: Float64Array): void {
    const { nodes, matrices } = this.borrow();
    nodes.set(forces);
    simd().kernels.integrateStress(...this.layout, matrices.byteOffset, nodes.byteOffset);
    forces.set(nodes);
  }

  private borrow(): Record<"nodes" | "matrices", Float64Array> {
    const [nodeValues, pointValues] = [3 * this.model.nodeCount, 9 * this.model.weights.length];
    const first = addressOf(simd().borrow(Math.ceil((nodeValues + pointValues) / DOUBLES_PER_QUAD)));
    const all = new Float64Array(simd().floats.buffer, first, nodeValues + pointValues);
    return { nodes: all.subarray(0, nodeValues), matrices: all.subarray(nodeValues) };
  }
}
