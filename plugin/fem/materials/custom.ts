/** Material models of the user's own, and the check that their three functions agree. */
import { SoftBodyError } from "../../errors";
import * as m3 from "../../math/mat3";
import type { Mat3 } from "../../math/mat3";
import type { MaterialModel, Moduli, SoftMaterialLaw } from "./model";
import { prefixNames } from "./wgsl-names";

/** The largest relative errors over stretched, sheared, turned and crushed states. */
export interface SoftLawErrors {
  /** Of `stress` against differences of `energy`, and of `tangent` against differences of `stress`. */
  readonly stress: number;
  readonly tangent: number;
  /** The stress of an undeformed body, turned or not, over its modulus. */
  readonly rest: number;
}

export const TRIAL_MODULI: Moduli = { mu: 1e5, lambda: 1.5e5, secondInvariantShare: 0 };
const TURNED = [0.36, 0.48, -0.8, -0.8, 0.6, 0, 0.48, 0.64, 0.6];
export const TRIAL_GRADIENTS: readonly (readonly number[])[] = [
  [1.1, 0.05, -0.02, 0.03, 0.95, 0.08, -0.04, 0.01, 1.02],
  [1.6, 0.3, 0.1, -0.2, 0.8, 0.2, 0.1, -0.1, 0.9],
  [0.3, 0.5, -0.7, -0.7, 0.5, 0.1, 0.4, 0.6, 0.5],
];
const DIFFERENCE_STEP = 1e-6;

export function trialConstants(model: Pick<MaterialModel, "constants">): Float64Array {
  const values = model.constants(TRIAL_MODULI);
  if (!(values?.length <= 4) || !values.every(Number.isFinite))
    throw new SoftBodyError(`constants returned ${String(values)}, but it must return up to four finite numbers.`);
  return new Float64Array(4).map((_, index) => values[index] ?? 0);
}

export function relativeDistance(actual: Mat3, expected: Mat3): number {
  const error = m3.addScaled(actual.slice(), expected, -1);
  return Math.sqrt(m3.contract(error, error) / m3.contract(expected, expected));
}

export function measureLaw(law: SoftMaterialLaw): SoftLawErrors {
  for (const name of ["energy", "stress", "tangent"] as const) {
    if (typeof law?.[name] !== "function") throw new SoftBodyError(`The law has no ${name} function. Give it one.`);
  }
  const constants = trialConstants(modelOf("", law, 0));
  const stressAt = (F: Mat3, out: Mat3 = m3.mat3()): Mat3 => (law.stress(F, constants, out), out);
  const errors = { stress: 0, tangent: 0, rest: 0 };
  for (const F of TRIAL_GRADIENTS.map((values) => Float64Array.from(values))) {
    const slopes = F.map((_, entry) => {
      const dF = m3.mat3().fill(1, entry, entry + 1);
      const [ahead, behind] = [DIFFERENCE_STEP, -DIFFERENCE_STEP].map((step) => m3.addScaled(F.slice(), dF, step));
      const change = m3.addScaled(stressAt(ahead), stressAt(behind), -1).map((value) => value / (2 * DIFFERENCE_STEP));
      const claimed = m3.mat3();
      law.tangent(F, constants, dF, claimed);
      errors.tangent = Math.max(errors.tangent, relativeDistance(claimed, change));
      return (law.energy(ahead, constants) - law.energy(behind, constants)) / (2 * DIFFERENCE_STEP);
    });
    errors.stress = Math.max(errors.stress, relativeDistance(stressAt(F), slopes));
  }
  for (const F of [m3.mat3(1), Float64Array.from(TURNED)])
    errors.rest = Math.max(errors.rest, Math.hypot(...stressAt(F)) / TRIAL_MODULI.mu);
  return errors;
}

/** `serial` keeps the names of its WGSL apart from any other's. */
export function modelOf(name: string, law: SoftMaterialLaw, serial: number): MaterialModel {
  const [dF, out] = [m3.mat3(), m3.mat3()];
  return {
    customName: name,
    law,
    wgsl: wrapWgsl(`custom${serial}`, law.wgsl),
    constants: ({ mu, lambda }) => law.constants?.({ mu, lambda }) ?? [mu, lambda],
    addStress(F, constants, stress) {
      law.stress(F, constants as Float64Array, m3.clear(out));
      m3.addScaled(stress, out, 1);
      return law.energy(F, constants as Float64Array);
    },
    addTangent(F, constants, tangent) {
      for (let column = 0; column < 9; column++) {
        m3.clear(dF)[column] = 1;
        law.tangent(F, constants as Float64Array, dF, m3.clear(out));
        for (let row = 0; row < 9; row++) tangent[9 * row + column] += out[row];
      }
    },
  };
}

function wrapWgsl(prefix: string, wgsl: string | undefined): MaterialModel["wgsl"] {
  if (wgsl === undefined) return { prefix, source: "" };
  const source = `${prefixNames(wgsl, `${prefix}_`)}
    fn ${prefix}Energy(G: mat3x3f, c: vec4f) -> f32 { return ${prefix}_energy(IDENTITY + G, c); }
    fn ${prefix}Stress(G: mat3x3f, c: vec4f) -> mat3x3f { return ${prefix}_stress(IDENTITY + G, c); }
    fn ${prefix}Tangent(G: mat3x3f, c: vec4f, dF: mat3x3f) -> mat3x3f { return ${prefix}_tangent(IDENTITY + G, c, dF); }`;
  return { prefix, source };
}
