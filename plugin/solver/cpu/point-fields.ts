/** From a body's nodes to its quadrature points and back, in f64 SIMD. */
import type { RestModel } from "../../fem/rest-model";
import { Tuning } from "../settings";
import { Doubles, simd } from "./simd";

export class PointFields {
  /** F at each point: when the step began, and at the last evaluation. */
  public readonly starts: Doubles;
  public readonly gradients: Doubles;
  /** |P| at each point. */
  public readonly norms: Doubles;
  /** Two fields of the nodes, for the kernels to read and write. */
  public readonly input: Doubles;
  public readonly output: Doubles;
  private readonly addresses: Record<
    "members" | "gradients" | "weights" | "volumes" | "starts" | "items" | "masses",
    number
  >;

  public constructor(private readonly model: RestModel) {
    const { mesh, gradients, weights, volumeWeights, mass, nodeCount } = model;
    const heap = simd();
    this.addresses = {
      members: heap.copyOf(mesh.connectivity),
      gradients: heap.copyOf(gradients),
      weights: heap.copyOf(weights),
      volumes: heap.copyOf(volumeWeights),
      starts: heap.copyOf(mass.starts),
      items: heap.copyOf(mass.items),
      masses: heap.copyOf(mass.values),
    };
    this.starts = new Doubles(9 * weights.length);
    this.gradients = new Doubles(9 * weights.length);
    this.norms = new Doubles(weights.length);
    this.input = new Doubles(3 * nodeCount);
    this.output = new Doubles(3 * nodeCount);
  }

  /** Writes a field's gradient at each point. */
  public differentiate(out: Doubles, field: Float64Array): void {
    const { elementCount, mesh, pointCount } = this.model;
    const { members, gradients } = this.addresses;
    simd().kernels.differentiateField(
      elementCount,
      mesh.element.nodeCount,
      pointCount,
      members,
      gradients,
      this.input.take(field),
      out.address,
    );
  }

  /** See `surveyElements` in kernels/orient.ts. `gradients` must hold the changes. */
  public survey(means: number): number {
    const { elementCount, mesh, pointCount } = this.model;
    const { members, volumes } = this.addresses;
    return simd().kernels.surveyElements(
      elementCount,
      mesh.element.nodeCount,
      pointCount,
      members,
      volumes,
      Tuning.TANGLED_VOLUME,
      this.starts.address,
      this.gradients.address,
      means,
    );
  }

  /** Where `integrate` takes the weighted stresses from, counted in `doubles`. Any other use of the memory writes over them. */
  public borrowStresses(): number {
    return simd().borrowDoubles(9 * this.model.weights.length);
  }

  /**
   * Writes the stresses of the material that the kernels were last given, and `norms`. `gradients` must hold the
   * change of F, and is left holding F. Returns the elastic energy.
   */
  public findStresses(): number {
    const stresses = Float64Array.BYTES_PER_ELEMENT * this.borrowStresses();
    return simd().kernels.findStresses(
      this.model.weights.length,
      this.addresses.weights,
      this.starts.address,
      this.gradients.address,
      stresses,
      this.norms.address,
    );
  }

  /** Writes that material's tangent to the `terms` of a `SolidOperator`. */
  public findTerms(terms: number): void {
    const { elementCount, pointCount } = this.model;
    simd().kernels.findTerms(
      elementCount,
      pointCount,
      this.addresses.weights,
      this.gradients.address,
      this.norms.address,
      terms,
    );
  }

  /** Adds the stresses' forces. */
  public integrate(forces: Float64Array): void {
    const { elementCount, mesh, pointCount } = this.model;
    const { members, gradients } = this.addresses;
    const stresses = Float64Array.BYTES_PER_ELEMENT * this.borrowStresses();
    simd().kernels.integrateStress(
      elementCount,
      mesh.element.nodeCount,
      pointCount,
      members,
      gradients,
      stresses,
      this.output.take(forces),
    );
    forces.set(this.output.values);
  }

  /** out = factor·M·field */
  public multiplyMass(out: Float64Array, field: Float64Array, factor: number): Float64Array {
    const { starts, items, masses } = this.addresses;
    simd().kernels.multiplySparse(
      this.model.nodeCount,
      starts,
      items,
      masses,
      factor,
      this.input.take(field),
      this.output.address,
    );
    out.set(this.output.values);
    return out;
  }

  public dispose(): void {
    for (const values of [this.starts, this.gradients, this.norms, this.input, this.output]) values.dispose();
  }
}
