import type { SoftMaterialLaw } from "babylon-tlfea";

const square = (A: Float64Array) => A.reduce((sum, value) => sum + value * value, 0);
const product = (A: Float64Array, B: Float64Array, turnA: boolean) =>
  A.map((_, at) =>
    [0, 1, 2].reduce(
      (sum, k) => sum + A[turnA ? 3 * k + Math.floor(at / 3) : at - (at % 3) + k] * B[3 * k + (at % 3)],
      0,
    ),
  );
const strainOf = (F: Float64Array) => product(F, F, true).map((value, at) => (value - Number(at % 4 === 0)) / 2);

/** ψ = μ·(q + 5·q²), with q = E : E. It stiffens as it stretches, and has no Poisson effect. */
export const STIFFENING: SoftMaterialLaw = {
  constants: ({ mu }) => [mu],
  energy: (F, [mu]) => mu * (square(strainOf(F)) + 5 * square(strainOf(F)) ** 2),
  stress(F, [mu], out) {
    const E = strainOf(F);
    out.set(product(F, E, false).map((value) => 2 * mu * (1 + 10 * square(E)) * value));
  },
  tangent(F, [mu], dF, out) {
    const E = strainOf(F);
    const other = product(dF, F, true);
    const dE = product(F, dF, true).map((value, at) => (value + other[at]) / 2);
    const dq = 2 * E.reduce((sum, value, at) => sum + value * dE[at], 0);
    const [FE, dFE, FdE] = [product(F, E, false), product(dF, E, false), product(F, dE, false)];
    out.set(FE.map((value, at) => 2 * mu * (10 * dq * value + (1 + 10 * square(E)) * (dFE[at] + FdE[at]))));
  },
  wgsl: `
    fn strain(F: mat3x3f) -> mat3x3f { return 0.5 * (transpose(F) * F - IDENTITY); }
    fn energy(F: mat3x3f, c: vec4f) -> f32 { let q = contract(strain(F), strain(F)); return c.x * (q + 5 * q * q); }
    fn stress(F: mat3x3f, c: vec4f) -> mat3x3f { let E = strain(F); return 2 * c.x * (1 + 10 * contract(E, E)) * F * E; }
    fn tangent(F: mat3x3f, c: vec4f, dF: mat3x3f) -> mat3x3f {
      let E = strain(F);
      let dE = 0.5 * (transpose(F) * dF + transpose(dF) * F);
      return 2 * c.x * (20 * contract(E, dE) * F * E + (1 + 10 * contract(E, E)) * (dF * E + F * dE));
    }`,
};
