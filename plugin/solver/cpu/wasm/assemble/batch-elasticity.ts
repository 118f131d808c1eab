// A solid's inertia and internal forces in f32, and their derivative. It is several times as fast as solid-elasticity.ts.
import { square } from "../math/scalar";
import { narrowDifference, narrowField, narrowRelative, widenField } from "../math/quad";
import * as v3 from "../math/vec3";
import { Doubles, Quads, scratch } from "../memory";
import { Step, Tuning } from "../shared";
import { SoftBody } from "../state/soft-body";
import { addBatchForces } from "./batch-forces";
import { BatchMaterials } from "./batch-materials";
import { addBatchProduct } from "./batch-tangent";
import { Terms } from "./material";

/** The energy of the forces' rounding must be within this share of the tolerance. */
const NOISE_SHARE: f64 = 0.01;

/** The energy that rounding leaves in a body's forces. */
export function noiseOf(body: SoftBody): f64 {
  return (body.lambda + 2 * body.mu) * body.model.volume * square(Tuning.STRAIN_NOISE);
}

/** Whether it is an elastic solid of a built-in material, and not so stiff that f32 cannot resolve its forces. */
export function suitsBatches(body: SoftBody, step: Step): bool {
  if (body.model.isThin || body.makeup.hasCustomLaw || body.plasticity) return false;
  const allowed = body.input.density * body.model.volume * square(step.implicitStep * step.tolerance);
  return noiseOf(body) < NOISE_SHARE * allowed;
}

/** It lasts for one step. A body with a pose has its fields in the pose's frames. */
@unmanaged
export class BatchElasticity {
  private body: SoftBody;
  private materials: BatchMaterials;
  private terms: Quads | null;
  private input: Quads;
  private output: Quads;

  public static create(body: SoftBody, needsTangent: bool): BatchElasticity {
    const own = scratch.make<BatchElasticity>();
    own.body = body;
    own.materials = BatchMaterials.create(body.makeup, body.batches!);
    if (needsTangent) own.terms = scratch.quads(Terms.COUNT * body.model.pointCount * body.batches!.count);
    own.input = scratch.quads(body.nodeCount);
    own.output = scratch.quads(body.nodeCount);
    return own;
  }

  /** Writes the body's `energy` after its `step`, and returns the gradient, which lasts until the next call. */
  public evaluate(): Quads {
    const body = this.body;
    const batches = body.batches!;
    const input = this.input;
    for (let node = 0; node < body.nodeCount; node++)
      input[node] = narrowDifference(v3.at(body.step, node), v3.at(body.predicted, node));
    if (body.posed) body.posed!.turnBackQuads(input);
    batches.multiplyMass(this.output, input, body.inertia);
    narrowRelative(input, body.strainingStep(), body.nodeCount);
    body.energy = addBatchForces(
      this.output,
      batches,
      this.materials,
      body.startGradients,
      input,
      body.idleBatches,
      this.terms,
    );
    return this.output;
  }

  /** out = (inertia·M + K)·field, where it was last evaluated. A positive `shift` makes K more definite under stress. */
  public multiply(out: Doubles, field: Doubles, shift: f64): void {
    const body = this.body;
    const batches = body.batches!;
    batches.multiplyMass(this.output, narrowField(this.input, field, body.nodeCount), body.inertia);
    addBatchProduct(this.output, batches, this.terms!, null, shift, this.input, body.idleBatches);
    widenField(out, this.output, body.nodeCount);
  }
}
