import source from "../../../shaders/assemble/materials/stable-neo-hookean.wgsl?raw";
import * as m3 from "../../math/mat3";
import type { MaterialModel } from "./model";

const cofactor = m3.mat3();

/** ψ = μ/2 (I₁ − 3) − μ (J − 1) + κ/2 (J − 1)². Constants: μ, and κ = λ + μ, which matches Hooke's law at rest. */
export const STABLE_NEO_HOOKEAN: MaterialModel = {
  label: "Stable neo-Hookean",
  wgsl: { prefix: "stableNeoHookean", source },
  constants: ({ mu, lambda }) => [mu, lambda + mu],
  polynomial: ([shear, bulk]) => ({ shear, bulk, mu: 0, lambda: 0 }),

  addStress(F, constants, stress) {
    const mu = constants[0];
    const kappa = constants[1];
    const dilation = m3.determinant(F) - 1;
    m3.addScaled(stress, F, mu);
    m3.addScaled(stress, m3.cofactor(cofactor, F), kappa * dilation - mu);
    return (mu / 2) * (m3.contract(F, F) - 3) - mu * dilation + (kappa / 2) * dilation * dilation;
  },

  addTerms(F, constants, terms) {
    m3.addIdentity(terms.stress, constants[0]);
    terms.addVolumetric(F, constants[1] * (m3.determinant(F) - 1) - constants[0], constants[1]);
  },
};
