import { addForcesAt, gradientAt } from "../../fem/element-fields";
import { addGreenStress } from "../../fem/materials/green-strain";
import { GUARD_VOLUME } from "../../fem/materials/inversion-guard";
import { elasticStress, elasticTangent, elasticTerms, type Material } from "../../fem/materials/material";
import { TANGENT_SIZE } from "../../fem/materials/model";
import type { TangentTerms } from "../../fem/materials/tangent-terms";
import type { RestModel } from "../../fem/rest-model";
import * as m3 from "../../math/mat3";
import type { Mat3 } from "../../math/mat3";
import { PointFields } from "./point-fields";
import { addressOf, simd } from "./simd";
import { SolidOperator } from "./solid-operator";

const [F, P, dF, metric] = Array.from({ length: 4 }, () => m3.mat3());
const tangent = new Float64Array(TANGENT_SIZE);

export type BodyState = Record<"displacements" | "step", Float64Array>;

/** The internal forces of one body and their derivative, with no assembled matrix. It must be disposed of. */
export class Elasticity {
  /** ∂P/∂F at each point: as matrices for a beam, a shell or a user's material, and otherwise in the operator. */
  private tangents: Float64Array = new Float64Array();
  public readonly fields: PointFields;
  private operator: SolidOperator | undefined;
  protected tangentsAreStale = true;
  protected material!: Material;
  private h = 0;
  private readonly rates = { mu: 0, lambda: 0 };
  /** Viscosity would hold a knot together. */
  public isUntangling = false;

  public constructor(protected readonly model: RestModel) {
    this.fields = new PointFields(model);
  }

  /** See `PointFields`. These last until the SIMD memory next grows. */
  protected get startGradients(): Float64Array {
    return this.fields.starts.values;
  }

  public get gradients(): Float64Array {
    return this.fields.gradients.values;
  }

  public get stressNorms(): Float64Array {
    return this.fields.norms.values;
  }

  /**
   * Returns the volume that is inside out, which is infinite if any is badly so. The survey of the elements after the
   * guessed `step` is added to `means`, if there is a use for it.
   */
  public begin(material: Material, h: number, { displacements, step }: BodyState, means?: number): number {
    const { fields } = this;
    this.material = material;
    this.h = h;
    fields.differentiate(fields.starts, displacements);
    fields.differentiate(fields.gradients, step);
    return fields.survey(means ?? addressOf(simd().borrow(3 * this.model.nodeCount)));
  }

  public energyAt(material: Material, displacements: Float64Array): number {
    const step = new Float64Array(displacements.length);
    this.begin(material, Infinity, { displacements, step });
    return this.addForces(step.slice(), step);
  }

  /**
   * Adds the elastic and viscous forces after a `step` to `forces`, and returns the elastic energy. With `isGuess`
   * nothing has been evaluated since `begin`, and the step strains the body as it did then.
   */
  public addForces(forces: Float64Array, step: Float64Array, isGuess: boolean = false): number {
    const { fields } = this;
    if (!isGuess) fields.differentiate(fields.gradients, step);
    const energy = this.handMaterialToKernels() ? fields.findStresses() : this.findStresses();
    fields.integrate(forces);
    this.tangentsAreStale = true;
    return energy;
  }

  /** Returns false for a material that the kernels do not know. */
  private handMaterialToKernels(): boolean {
    const { polynomial, guardStiffness } = this.material;
    if (!polynomial) return false;
    const { shear, bulk, mu, lambda } = polynomial;
    const { viscosity } = this;
    simd().kernels.setMaterial(shear, bulk, mu, lambda, viscosity.mu, viscosity.lambda, guardStiffness, GUARD_VOLUME);
    return true;
  }

  /** As `PointFields.findStresses`, for any material. */
  private findStresses(): number {
    const first = this.fields.borrowStresses();
    const matrices = simd().doubles.subarray(first);
    const { material, startGradients, gradients, stressNorms } = this;
    const { weights } = this.model;
    const { mu, lambda } = this.viscosity;
    let energy = 0;
    for (let point = 0; point < weights.length; point++) {
      m3.addScaled(m3.load(F, gradients, point), m3.load(dF, startGradients, point), 1);
      energy += weights[point] * elasticStress(material, F, P);
      if (mu !== 0 || lambda !== 0) addGreenStress(F, m3.transposeMultiply(metric, dF, dF), mu, lambda, P);
      m3.store(gradients, point, F);
      stressNorms[point] = Math.sqrt(m3.contract(P, P));
      m3.store(matrices, point, m3.addScaled(m3.clear(dF), P, weights[point]));
    }
    return energy;
  }

  /** out = (inertia·M + K)·field. A positive `shift` makes K more definite where there is stress. */
  public multiply(out: Float64Array, field: Float64Array, inertia: number, shift: number): void {
    if (!this.usesOperator) return this.addProduct(this.fields.multiplyMass(out, field, inertia), field, shift);
    this.operator ??= new SolidOperator(this.model, this.fields);
    if (this.tangentsAreStale) this.linearise();
    this.operator.multiply(out, field, inertia, shift);
  }

  public dispose(): void {
    this.operator?.dispose();
    this.fields.dispose();
  }

  /** Adds K·`field` to `out`, from the matrices. */
  public addProduct(out: Float64Array, field: Float64Array, shift: number): void {
    if (this.tangentsAreStale) this.linearise();
    const { model, stressNorms } = this;
    for (let element = 0, point = 0; element < model.elementCount; element++) {
      for (const end = point + model.pointCount; point < end; point++) {
        this.applyTangent(P, point, gradientAt(dF, model, element, point, field));
        addForcesAt(out, model, element, point, shift > 0 ? m3.addScaled(P, dF, shift * stressNorms[point]) : P);
      }
    }
  }

  protected applyTangent(out: Mat3, point: number, dF: Mat3): void {
    const { tangents } = this;
    // prettier-ignore
    const xx = dF[0], xy = dF[1], xz = dF[2], yx = dF[3], yy = dF[4], yz = dF[5], zx = dF[6], zy = dF[7], zz = dF[8];
    for (let entry = 0, at = TANGENT_SIZE * point; entry < 9; entry++, at += 9) {
      // prettier-ignore
      out[entry] = tangents[at] * xx + tangents[at + 1] * xy + tangents[at + 2] * xz
        + tangents[at + 3] * yx + tangents[at + 4] * yy + tangents[at + 5] * yz
        + tangents[at + 6] * zx + tangents[at + 7] * zy + tangents[at + 8] * zz;
    }
  }

  /** Over the step. */
  protected get viscosity(): { mu: number; lambda: number } {
    const factor = this.isUntangling ? 0 : 1 / this.h;
    this.rates.mu = factor * this.material.viscousMu;
    this.rates.lambda = factor * this.material.viscousLambda;
    return this.rates;
  }

  private get usesOperator(): boolean {
    return !this.model.thin && !this.material.model.addTangent;
  }

  /** The viscous part is the Gauss–Newton one. */
  protected linearise(): void {
    const { material, model, gradients, stressNorms } = this;
    const { mu, lambda } = this.viscosity;
    const operator = this.usesOperator ? this.operator : undefined;
    this.tangentsAreStale = false;
    if (operator && this.handMaterialToKernels()) return this.fields.findTerms(operator.termsAddress);
    for (let element = 0, point = 0; element < model.elementCount; element++) {
      for (let place = 0; place < model.pointCount; place++, point++) {
        const terms = elasticTerms(material, m3.load(F, gradients, point));
        terms.mu += mu;
        terms.lambda += lambda;
        if (operator) operator.setTerms(element, place, F, terms, stressNorms[point]);
        else this.storeTangent(point, F, terms);
      }
    }
  }

  protected storeTangent(point: number, at: Mat3, terms?: TangentTerms): void {
    if (this.tangents.length === 0) this.tangents = new Float64Array(TANGENT_SIZE * this.stressNorms.length);
    elasticTangent(this.material, at, tangent, terms);
    this.tangents.set(tangent, TANGENT_SIZE * point);
  }
}
