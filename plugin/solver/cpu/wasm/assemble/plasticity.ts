// A body's plastic flow during one step. See fem/materials/plasticity.ts. The twin is shaders/assemble/plasticity.wgsl.
import { findEigen, fromEigen } from "../math/eigen";
import * as m3 from "../math/mat3";
import { Mat3 } from "../math/mat3";
import * as v3 from "../math/vec3";
import { Doubles, scratch, statics } from "../memory";
import { GUARD_VOLUME, LAYER_COUNT, Material, Model, PlasticState, RETURN_ROUNDS } from "../shared";
import { Flow, trustOf } from "./flow";
import { elasticStress, expandTerms, tangentAt, Terms } from "./material";

const trial = m3.mat3();
const P = m3.mat3();
const mandel = m3.mat3();
const axes = m3.mat3();
const relief = m3.mat3();
const terms = statics.doubles(Terms.COUNT);
const strains = v3.vec3();
const values = v3.vec3();

@unmanaged
export class Plasticity {
  public model: Model;
  /** Each `PlasticState`: when the step began, and at the last evaluation. */
  private past: Doubles;
  private next: Doubles;
  private flows: Doubles;
  private count: i32;
  private statesPerPoint: i32;

  public static create(states: Doubles, model: Model): Plasticity {
    const own = scratch.make<Plasticity>();
    own.model = model;
    own.count = stateCountOf(model);
    own.statesPerPoint = own.count / model.weightsLength;
    own.past = states;
    own.next = scratch.doubles(PlasticState.SIZE * own.count);
    own.next.copy(states, PlasticState.SIZE * own.count);
    own.flows = scratch.doubles(Flow.SIZE * own.count);
    return own;
  }

  /** Call it when the step is taken. */
  public commit(): void {
    this.past.copy(this.next, PlasticState.SIZE * this.count);
  }

  /** A point's own state is its first, and its layers' follow. */
  public pastOf(point: i32, index: i32 = 0): Doubles {
    return this.past.from(PlasticState.SIZE * (this.statesPerPoint * point + index));
  }

  public nextOf(point: i32, index: i32 = 0): Doubles {
    return this.next.from(PlasticState.SIZE * (this.statesPerPoint * point + index));
  }

  public flowOf(point: i32, index: i32 = 0): Doubles {
    return this.flows.from(Flow.SIZE * (this.statesPerPoint * point + index));
  }

  /** Fₚ⁻¹ at the last evaluation. */
  public inverseAt(out: Mat3, point: i32): Mat3 {
    return m3.addIdentity(m3.copy(out, this.nextOf(point).from(PlasticState.INVERSE)), 1);
  }

  public pastInverseAt(out: Mat3, point: i32): Mat3 {
    return m3.addIdentity(m3.copy(out, this.pastOf(point).from(PlasticState.INVERSE)), 1);
  }

  public isFlowing(point: i32): bool {
    const share = this.flowOf(point)[Flow.SHARE];
    return share > 0 && share < 1;
  }

  /** Multiplies a point's next Fₚ⁻¹ by I + `change`, and adds to its plastic strain. */
  public relieve(point: i32, change: Mat3, strain: f64): void {
    const next = this.nextOf(point);
    const inverse = next.from(PlasticState.INVERSE);
    m3.addScaled(m3.addScaled(inverse, m3.multiply(P, inverse, change), 1), change, 1);
    next[PlasticState.STRAIN] += strain;
  }

  /**
   * Replaces F by Fₑ. Beyond yield, the deviator of the logarithmic strain is scaled back to the yield surface, which
   * keeps the volume exactly however long the step. A crushed point is left to the inversion guard. Without
   * `mayBegin`, a point that did not flow at the last evaluation stays elastic.
   */
  public flow(F: Mat3, point: i32, material: Material, mayBegin: bool = true): void {
    const past = this.pastOf(point);
    const next = this.nextOf(point);
    const flow = this.flowOf(point);
    const strength = material.yieldStress + material.hardening * past[PlasticState.STRAIN];
    next.copy(past, PlasticState.SIZE);
    m3.copy(F, m3.multiply(trial, F, this.pastInverseAt(relief, point)));
    const mayFlow = strength < Infinity && (mayBegin || this.isFlowing(point));
    let stress = mayFlow && m3.determinant(F) > GUARD_VOLUME ? vonMisesStress(material, F) : 0;
    if (stress <= strength) {
      flow[Flow.SHARE] = 1;
      return;
    }

    const strain = findDeviator(trial);
    let share: f64 = 1;
    let modulus: f64 = 0;
    for (let round = 0; round < RETURN_ROUNDS; round++) {
      if (round > 0) stress = vonMisesStress(material, F);
      modulus = stress / (share * strain);
      share = min((strength / strain + material.hardening) / (modulus + material.hardening), 1);
      for (let axis = 0; axis < 3; axis++) values[axis] = Math.expm1((share - 1) * strains[axis]);
      m3.addScaled(m3.multiply(F, trial, fromEigen(relief, values, axes)), trial, 1);
    }
    this.relieve(point, relief, (1 - share) * strain);
    const normal = fromEigen(relief, v3.normalize(values, strains), axes);
    const along = strain * m3.contract(flow.from(Flow.NORMAL), normal);
    const trust = trustOf(flow, along, normal, modulus * share * strain);
    flow[Flow.SHARE] = share;
    flow[Flow.SECANT] = modulus * share;
    flow[Flow.STRESS] = modulus * share * strain;
    flow[Flow.SLOPE] = 1 - trust * (1 - material.hardening / (share * (modulus + material.hardening)));
    flow[Flow.PRESSURE] = m3.trace(mandel) / (3 * m3.determinant(F));
    m3.copy(flow.from(Flow.NORMAL), normal);
  }

  /**
   * For a point that flows: writes the `Terms` of its tangent across the flow, and the way N of the flow. Returns the c by
   * which the tangent is less than those terms by c·N⊗N. `mu` and `lambda` are the viscosities over the step.
   */
  public termsAt(out: Doubles, way: Mat3, point: i32, material: Material, F: Mat3, mu: f64, lambda: f64): f64 {
    const flow = this.flowOf(point);
    const normal = flow.from(Flow.NORMAL);
    const shear = flow[Flow.SECANT] / 3 + mu * flow[Flow.SHARE];
    const bulk = material.lambda + lambda + (2 * (material.mu + mu)) / 3;
    m3.copy(out.from(Terms.F), F);
    m3.scale(out.from(Terms.COUPLING), m3.cofactor(P, F), bulk / 2);
    m3.scale(P, normal, sqrt(2.0 / 3) * flow[Flow.STRESS]);
    v3.set(out.from(Terms.STRESS), P[0], P[4], P[8]);
    v3.set(out.from(Terms.STRESS + 3), P[1], P[2], P[5]);
    out[Terms.PRESSURE] = flow[Flow.PRESSURE];
    out[Terms.MU] = shear;
    out[Terms.LAMBDA] = (-2 * out[Terms.MU]) / 3;
    m3.multiply(way, F, normal);
    return 2 * (shear * (1 - flow[Flow.SLOPE]) + m3.contract(P, m3.multiply(relief, normal, normal)));
  }

  /** Writes the tangent of Fₑ at a point, with no viscosity, as a 9×9 matrix. */
  public tangentAt(tangent: Doubles, point: i32, material: Material, F: Mat3): void {
    if (!this.isFlowing(point)) return tangentAt(tangent, material, F, 0, 0);
    const softening = this.termsAt(terms, axes, point, material, F, 0, 0);
    expandTerms(tangent, terms);
    soften(tangent, axes, softening);
  }
}

/** Takes c·N⊗N from a 9×9 matrix. */
export function soften(tangent: Doubles, way: Mat3, softening: f64): void {
  for (let row = 0; row < 9; row++) m3.addScaled(tangent.from(9 * row), way, -softening * way[row]);
}

export function stateCountOf(model: Model): i32 {
  return model.weightsLength * (model.isThin ? 1 + LAYER_COUNT : 1);
}

/** Of the Kirchhoff stress. It leaves Fᵀ·P in `mandel`. */
function vonMisesStress(material: Material, F: Mat3): f64 {
  elasticStress(P, material, F);
  m3.addIdentity(m3.copy(P, m3.transposeMultiply(mandel, F, P)), -m3.trace(mandel) / 3);
  return sqrt(1.5 * m3.contract(P, P));
}

/** Writes the `axes` of F's logarithmic strain and its deviator's `strains`, and returns their equivalent strain. */
function findDeviator(F: Mat3): f64 {
  findEigen(strains, axes, m3.addIdentity(m3.transposeMultiply(P, F, F), -1));
  for (let axis = 0; axis < 3; axis++) strains[axis] = Math.log1p(strains[axis]) / 2;
  const mean = (strains[0] + strains[1] + strains[2]) / 3;
  for (let axis = 0; axis < 3; axis++) strains[axis] -= mean;
  return sqrt(2.0 / 3) * v3.length(strains);
}
