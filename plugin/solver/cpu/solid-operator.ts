import type { TangentTerms } from "../../fem/materials/tangent-terms";
import type { RestModel } from "../../fem/rest-model";
import type { Mat3 } from "../../math/mat3";
import type { Range } from "../range-allocator";
import type { PointFields } from "./point-fields";
import { addressOf, LANES, simd } from "./simd";

/** The quads that hold one point's terms for four elements. `kernels/solid.ts` reads them. */
const Slot = { F: 0, COUPLING: 9, STRESS: 18, PRESSURE: 24, MU: 25, LAMBDA: 26, STRESS_NORM: 27, COUNT: 28 } as const;
/** The entries of a symmetric matrix that are kept. */
const SYMMETRIC = [0, 4, 8, 1, 2, 5];

/** Puts each element's `size` values side by side with those of three more. */
function interleave<Values extends Uint32Array | Float32Array>(
  out: Values,
  values: ArrayLike<number>,
  size: number,
): Values {
  for (let at = 0; at < values.length; at++) {
    const element = Math.floor(at / size);
    out[(element - (element % LANES)) * size + LANES * (at % size) + (element % LANES)] = values[at];
  }
  return out;
}

/** A solid's mass and stiffness as one operator, in f32 SIMD. It only steers Newton's method, whose residual is f64. */
export class SolidOperator {
  private readonly batches: number;
  private readonly terms: Range;
  private readonly addresses: Record<"members" | "gradients" | "starts" | "items" | "masses", number>;

  public constructor(
    private readonly model: RestModel,
    private readonly fields: PointFields,
  ) {
    const { mesh, gradients, mass, pointCount } = model;
    const size = mesh.element.nodeCount;
    const heap = simd();
    this.batches = Math.ceil(model.elementCount / LANES);
    const padded = LANES * this.batches * size;
    this.addresses = {
      members: heap.keep(mesh.connectivity, () => interleave(new Uint32Array(padded), mesh.connectivity, size)),
      gradients: heap.keep(gradients, () =>
        interleave(new Float32Array(3 * pointCount * padded), gradients, 3 * pointCount * size),
      ),
      starts: heap.copyOf(mass.starts),
      items: heap.copyOf(mass.items),
      masses: heap.keep(mass.values, () => mass.values),
    };
    this.terms = heap.allocate(this.batches * pointCount * Slot.COUNT);
  }

  public get termsAddress(): number {
    return addressOf(this.terms.start);
  }

  /** `place` counts the points of one element. */
  public setTerms(element: number, place: number, F: Mat3, terms: TangentTerms, stressNorm: number): void {
    const { floats } = simd();
    const { pointCount, weights } = this.model;
    const weight = weights[element * pointCount + place];
    const at = LANES * (this.terms.start + ((element >> 2) * pointCount + place) * Slot.COUNT) + (element % LANES);
    for (let entry = 0; entry < 9; entry++) {
      floats[at + LANES * (Slot.F + entry)] = F[entry];
      floats[at + LANES * (Slot.COUPLING + entry)] = weight * terms.coupling[entry];
    }
    for (let entry = 0; entry < 6; entry++)
      floats[at + LANES * (Slot.STRESS + entry)] = weight * terms.stress[SYMMETRIC[entry]];
    floats[at + LANES * Slot.PRESSURE] = weight * terms.pressure;
    floats[at + LANES * Slot.MU] = weight * terms.mu;
    floats[at + LANES * Slot.LAMBDA] = weight * terms.lambda;
    floats[at + LANES * Slot.STRESS_NORM] = weight * stressNorm;
  }

  /** out = (inertia·M + K)·field */
  public multiply(out: Float64Array, field: Float64Array, inertia: number, shift: number): void {
    const heap = simd();
    const { nodeCount, pointCount, mesh } = this.model;
    const { members, gradients, starts, items, masses } = this.addresses;
    const first = heap.borrow(2 * nodeCount);
    const input = addressOf(first);
    const output = addressOf(first + nodeCount);
    heap.kernels.narrowField(nodeCount, this.fields.input.take(field), input);
    heap.kernels.multiplyMass(nodeCount, starts, items, masses, inertia, input, output);
    heap.kernels.addStiffness(
      this.batches,
      mesh.element.nodeCount,
      pointCount,
      members,
      gradients,
      this.termsAddress,
      shift,
      input,
      output,
    );
    heap.kernels.widenField(nodeCount, output, this.fields.output.address);
    out.set(this.fields.output.values);
  }

  public dispose(): void {
    simd().free(this.terms);
  }
}
