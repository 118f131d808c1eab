/** Beams and shells: strain along them where it is, strain across them from the sites, and bending from curvature. */
import { addForcesAt, gradientAt } from "../../fem/element-fields";
import { elasticStress, type Material } from "../../fem/materials/material";

import type { RestModel } from "../../fem/rest-model";
import { ownStrainsOf, stretchOf, tensionOf, ThinModuliCache } from "../../fem/thin/thin-law";
import type { ThinModel } from "../../fem/thin/thin-model";
import * as m3 from "../../math/mat3";
import type { Mat3 } from "../../math/mat3";
import { Elasticity, type BodyState } from "./elasticity";

const [T, F, dF, Q, dQ, U, dU, P, S, E, work, load, bendingLoad] = Array.from({ length: 13 }, () => m3.mat3());

const MOST_POINTS = 32;
/** For the points of one element: a change of F, the change of strain that it makes, and the stress passed to a site. */
const [changes, rates, strains, excesses, passed, expected] = Array.from(
  { length: 6 },
  () => new Float64Array(9 * MOST_POINTS),
);

export class ThinElasticity extends Elasticity {
  /** The nodes were last moved by `length` times `field`, or without that by the whole step. */
  public readonly lastMove: { field: Float64Array | undefined; length: number } = { field: undefined, length: 1 };
  private readonly mask: Mat3;
  private readonly elastic: ThinModuliCache;
  private readonly viscous: ThinModuliCache;
  private readonly bending: Pick<RestModel, "mesh" | "weights" | "gradients">;
  /** At each point: the curvature vectors when the step began and now, and F in the point's frame. */
  private readonly startCurvatures: Float64Array;
  private readonly curvatures: Float64Array;
  private readonly local: Float64Array;
  /** At each point, from the linearised strain: the stretch U, the material's S, and the tension along the body. */
  private readonly stretches: Float64Array;
  private readonly materialStresses: Float64Array;
  public readonly tensions: Float64Array;

  public constructor(
    model: RestModel,
    private readonly thin: ThinModel,
  ) {
    super(model);
    this.mask = ownStrainsOf(thin.form);
    this.elastic = new ThinModuliCache(thin.form);
    this.viscous = new ThinModuliCache(thin.form);
    this.bending = { mesh: model.mesh, weights: model.weights, gradients: thin.gradients };
    const field = (): Float64Array => new Float64Array(9 * model.weights.length);
    [this.startCurvatures, this.curvatures, this.local] = [field(), field(), field()];
    [this.stretches, this.materialStresses, this.tensions] = [field(), field(), field()];
  }

  public override begin(material: Material, h: number, state: BodyState): number {
    const { displacements } = state;
    for (let point = 0; point < this.stressNorms.length; point++) {
      const element = Math.floor(point / this.model.pointCount);
      m3.store(this.startCurvatures, point, gradientAt(Q, this.bending, element, point, displacements));
    }
    return super.begin(material, h, state);
  }

  public override addForces(forces: Float64Array, step: Float64Array): number {
    const { field: last = step, length } = this.lastMove;
    const { model, material, thin, gradients, startGradients } = this;
    const { mu, lambda } = this.viscosity;
    const elastic = this.elastic.of(material.mu, material.lambda).bending;
    const viscous = this.viscous.of(mu, lambda).bending;
    let energy = 0;
    for (let element = 0, first = 0; element < model.elementCount; element++, first += model.pointCount) {
      for (let place = 0, point = first; place < model.pointCount; place++, point++) {
        gradientAt(work, model, element, point, step);
        m3.store(changes, place, m3.multiply(dF, work, m3.load(T, thin.frames, point)));
        m3.store(gradients, point, m3.addScaled(work, m3.load(F, startGradients, point), 1));
        m3.store(this.local, point, m3.multiply(F, work, T));
        m3.store(strains, place, m3.addIdentity(m3.transposeMultiply(E, F, F), -1));
        m3.store(rates, place, symmetricProduct(E, m3.addScaled(F, dF, -0.5), dF));
        m3.multiply(dF, gradientAt(work, model, element, point, last), T);
        m3.store(excesses, place, m3.transposeMultiply(E, dF, dF));
      }
      for (let at = 0; at < 9 * thin.anchorCount; at++) passed[at] = expected[at] = 0;
      for (let place = model.pointCount - 1, point = first + place; place >= 0; place--, point--) {
        const isAnchor = this.isAnchor(place);
        m3.load(F, this.local, point);
        if (isAnchor) m3.load(U, F, 0);
        else stretchOf(U, this.assume(strains, place, 0.5));
        energy += model.weights[point] * elasticStress(material, U, P);
        if (isAnchor) m3.clear(S);
        else m3.multiply(S, m3.invert(work, U), P);
        this.share(addHooke(S, this.assume(rates, place, 1), mu, lambda), place, point);
        m3.addScaled(m3.multiply(load, F, S), P, Number(isAnchor));
        this.expect(place, point, (length * length) / 2);

        m3.load(dF, changes, place);
        gradientAt(dQ, this.bending, element, point, step);
        m3.store(this.curvatures, point, m3.addScaled(m3.load(Q, this.startCurvatures, point), dQ, 1));
        m3.clear(bendingLoad);
        for (let mode = 0; mode < 9; mode++) {
          if (elastic[mode] === 0) continue;
          const strain = bendingOf(Q, F, mode);
          const rate = bendingOf(dQ, F, mode) + bendingOf(Q, dF, mode) - bendingOf(dQ, dF, mode);
          energy += (model.weights[point] * elastic[mode] * strain * strain) / 2;
          addMoment(mode, elastic[mode] * strain + viscous[mode] * rate);
        }
        this.addLoads(forces, element, point);
      }
    }
    this.tangentsAreStale = true;
    return energy;
  }

  public override addProduct(out: Float64Array, field: Float64Array, shift: number): void {
    if (this.tangentsAreStale) this.linearise();
    const { model, material, thin } = this;
    const { mu, lambda } = this.viscosity;
    const elastic = this.elastic.of(material.mu, material.lambda).bending;
    const viscous = this.viscous.of(mu, lambda).bending;
    for (let element = 0, first = 0; element < model.elementCount; element++, first += model.pointCount) {
      for (let place = 0, point = first; place < model.pointCount; place++, point++) {
        m3.multiply(dF, gradientAt(work, model, element, point, field), m3.load(T, thin.frames, point));
        m3.store(changes, place, dF);
        m3.store(rates, place, symmetricProduct(E, m3.load(F, this.local, point), dF));
      }
      passed.fill(0, 0, 9 * thin.anchorCount);
      for (let place = model.pointCount - 1, point = first + place; place >= 0; place--, point--) {
        m3.load(F, this.local, point);
        m3.load(dF, changes, place);
        // U⁻ᵀ·dE is a change of U that has the change of strain dE.
        m3.invert(U, m3.load(U, this.stretches, point));
        this.applyTangent(P, point, m3.transposeMultiply(dU, U, this.assume(rates, place, 1)));
        m3.multiply(S, U, m3.addScaled(P, m3.multiply(work, dU, m3.load(S, this.materialStresses, point)), -1));
        this.share(addHooke(S, E, mu, lambda), place, point);
        m3.multiply(load, F, S);
        m3.addIdentity(m3.load(S, this.tensions, point), shift * this.stressNorms[point]);
        m3.addScaled(load, m3.multiply(work, dF, S), 1);

        m3.load(Q, this.curvatures, point);
        gradientAt(dQ, this.bending, element, point, field);
        m3.clear(bendingLoad);
        for (let mode = 0; mode < 9; mode++) {
          const modulus = elastic[mode] + viscous[mode];
          if (modulus > 0) addMoment(mode, modulus * (bendingOf(dQ, F, mode) + bendingOf(Q, dF, mode)));
        }
        this.addLoads(out, element, point);
      }
    }
  }

  protected override linearise(): void {
    for (let point = 0; point < this.stressNorms.length; point++) {
      this.storeTangent(point, m3.load(U, this.stretches, point));
    }
    this.tangentsAreStale = false;
  }

  /** Keeps the state that the last move would have led to, were strain linear in it. The matrix is taken there. */
  private expect(place: number, point: number, excessShare: number): void {
    const { mu, lambda } = this.viscosity;
    m3.load(dU, this.assume(excesses, place, -excessShare), 0);
    m3.store(this.stretches, point, stretchOf(U, m3.addScaled(this.assume(strains, place, 0.5), dU, 1)));
    elasticStress(this.material, U, P);
    m3.store(this.materialStresses, point, m3.multiply(S, m3.invert(work, U), P));
    addHooke(S, m3.addScaled(this.assume(rates, place, 1), dU, 1), mu, lambda);
    this.share(S, place, point, expected);
    this.stressNorms[point] = Math.sqrt(m3.contract(S, S));
    m3.store(this.tensions, point, tensionOf(S, this.thin.form));
  }

  /** Whether the material takes the point's F as it is. */
  private isAnchor(place: number): boolean {
    return place < (this.thin.anchorCount || MOST_POINTS);
  }

  /** Writes to E a point's own strains along the body, and the sites' strains across it. */
  private assume(field: Float64Array, place: number, factor: number): Mat3 {
    const { anchorCount, shares } = this.thin;
    for (let entry = 0; entry < 9; entry++) {
      let value = field[9 * place + entry];
      if (this.mask[entry] === 0 && place >= anchorCount) {
        value = 0;
        for (let site = 0; site < anchorCount; site++) value += shares[4 * place + site] * field[9 * site + entry];
      }
      E[entry] = factor * value;
    }
    return E;
  }

  /** The transpose of `assume`: a point passes its stress across the body to the sites, which come after it. */
  private share(stress: Mat3, place: number, point: number, sums: Float64Array = passed): void {
    const { anchorCount, shares } = this.thin;
    const weight = this.model.weights[point];
    for (let entry = 0; entry < 9; entry++) {
      if (this.mask[entry] > 0) continue;
      for (let site = 0; site < anchorCount; site++)
        sums[9 * site + entry] += weight * shares[4 * place + site] * stress[entry];
      stress[entry] = place < anchorCount ? sums[9 * place + entry] / weight : 0;
    }
  }

  private addLoads(out: Float64Array, element: number, point: number): void {
    addForcesAt(out, this.model, element, point, m3.multiplyTranspose(work, load, m3.load(T, this.thin.frames, point)));
    addForcesAt(out, this.bending, element, point, bendingLoad);
  }
}

/** The symmetric part of Aᵀ·B. */
function symmetricProduct(out: Mat3, A: Mat3, B: Mat3): Mat3 {
  m3.transposeMultiply(out, A, B);
  out[1] = out[3] = (out[1] + out[3]) / 2;
  out[2] = out[6] = (out[2] + out[6]) / 2;
  out[5] = out[7] = (out[5] + out[7]) / 2;
  return out;
}

function addHooke(stress: Mat3, strain: Mat3, mu: number, lambda: number): Mat3 {
  return m3.addIdentity(m3.addScaled(stress, strain, 2 * mu), lambda * m3.trace(strain));
}

/** Entry `mode` of curvaturesᵀ·gradient. */
function bendingOf(curvatures: Mat3, gradient: Mat3, mode: number): number {
  const axis = mode % 3;
  const own = (mode - axis) / 3;
  return (
    curvatures[own] * gradient[axis] +
    curvatures[3 + own] * gradient[3 + axis] +
    curvatures[6 + own] * gradient[6 + axis]
  );
}

/** Adds the derivatives of moment × `bendingOf(Q, F, mode)` to the two loads. */
function addMoment(mode: number, moment: number): void {
  const axis = mode % 3;
  const own = (mode - axis) / 3;
  for (let row = 0; row < 9; row += 3) {
    load[row + axis] += moment * Q[row + own];
    bendingLoad[row + own] += moment * F[row + axis];
  }
}
