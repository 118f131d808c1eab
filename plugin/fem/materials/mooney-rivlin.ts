import source from "../../../shaders/assemble/materials/mooney-rivlin.wgsl?raw";
import * as m3 from "../../math/mat3";
import type { Mat3 } from "../../math/mat3";
import type { Constants, MaterialModel } from "./model";

/** Below this volume ratio the powers of J follow their Taylor parabolas, so that ψ exists for inverted elements. */
const CONTINUATION_VOLUME = 0.4;

class VolumePower {
  public value = 0;
  public slope = 0;
  public curvature = 0;

  /** Evaluates J to the power −thirds/3. */
  public evaluate(J: number, thirds: number): void {
    const at = Math.max(J, CONTINUATION_VOLUME);
    const beyond = J - at;
    const exponent = -thirds / 3;
    const value = 1 / Math.cbrt(at) ** thirds;
    const slope = (exponent * value) / at;
    this.curvature = ((exponent - 1) * slope) / at;
    this.slope = slope + this.curvature * beyond;
    this.value = value + (slope + (this.curvature * beyond) / 2) * beyond;
  }
}

const first = new VolumePower();
const second = new VolumePower();
const cofactor = m3.mat3();
const C = m3.mat3();
const S = m3.mat3();
const isochoric = m3.mat3();
const invariants = { I1: 0, I2: 0, J: 0, pressure: 0 };

function measure(F: Mat3, constants: Constants): typeof invariants {
  m3.cofactor(cofactor, F);
  m3.transposeMultiply(C, F, F);
  const I1 = (invariants.I1 = m3.trace(C));
  const I2 = (invariants.I2 = m3.contract(cofactor, cofactor));
  const J = (invariants.J = m3.determinant(F));
  first.evaluate(J, 2);
  second.evaluate(J, 4);
  invariants.pressure = constants[0] * I1 * first.slope + constants[1] * I2 * second.slope + constants[2] * (J - 1);
  return invariants;
}

/** Returns a·∂I₁/∂F + b·∂I₂/∂F, and leaves it in S as a second Piola–Kirchhoff stress. */
function combineInvariantGradients(F: Mat3, a: number, b: number): Mat3 {
  m3.addIdentity(m3.addScaled(m3.clear(S), C, -2 * b), 2 * (a + b * invariants.I1));
  return m3.multiply(isochoric, F, S);
}

/** Compressible Mooney–Rivlin (paper, section 3.2.2). Constants: μ10, μ01, bulk modulus, continuation volume. */
export const MOONEY_RIVLIN: MaterialModel = {
  label: "Mooney–Rivlin",
  wgsl: { prefix: "mooneyRivlin", source },
  constants: ({ mu, lambda, secondInvariantShare: share }) => [
    (mu / 2) * (1 - share),
    (mu / 2) * share,
    lambda + (2 / 3) * mu,
    CONTINUATION_VOLUME,
  ],

  addStress(F, constants, stress) {
    const mu10 = constants[0];
    const mu01 = constants[1];
    const { I1, I2, J, pressure } = measure(F, constants);
    m3.addScaled(stress, combineInvariantGradients(F, mu10 * first.value, mu01 * second.value), 1);
    m3.addScaled(stress, cofactor, pressure);
    return mu10 * (I1 * first.value - 3) + mu01 * (I2 * second.value - 3) + (constants[2] / 2) * (J - 1) ** 2;
  },

  addTerms(F, constants, terms) {
    const mu10 = constants[0];
    const mu01 = constants[1];
    const { I1, I2, pressure } = measure(F, constants);
    combineInvariantGradients(F, mu10 * first.value, mu01 * second.value);
    m3.addScaled(terms.stress, S, 1);
    terms.mu -= 2 * mu01 * second.value;
    terms.lambda += 4 * mu01 * second.value;
    m3.addScaled(terms.coupling, combineInvariantGradients(F, mu10 * first.slope, mu01 * second.slope), 1);
    terms.addVolumetric(F, pressure, mu10 * I1 * first.curvature + mu01 * I2 * second.curvature + constants[2]);
  },
};

/** The paper's neo-Hookean material: Mooney–Rivlin with μ01 = 0. */
export const NEO_HOOKEAN: MaterialModel = {
  ...MOONEY_RIVLIN,
  label: "Neo-Hookean",
  constants: (moduli) => MOONEY_RIVLIN.constants({ ...moduli, secondInvariantShare: 0 }),
};
