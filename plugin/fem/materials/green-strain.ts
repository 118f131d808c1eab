/** The energy λ/2 (tr E)² + μ E : E of a Green–Lagrange strain E = ½(FᵀF − C₀), measured from any metric C₀. */
import * as m3 from "../../math/mat3";
import type { Mat3 } from "../../math/mat3";
import type { TangentTerms } from "./tangent-terms";

const S = m3.mat3();
const P = m3.mat3();

/** Writes S, and returns the energy. */
// prettier-ignore
function measure(F: Mat3, C: Mat3, mu: number, lambda: number): number {
  const a = F[0], b = F[1], c = F[2], d = F[3], e = F[4], f = F[5], g = F[6], h = F[7], i = F[8];
  const xx = (a * a + d * d + g * g - C[0]) / 2, yy = (b * b + e * e + h * h - C[4]) / 2, zz = (c * c + f * f + i * i - C[8]) / 2;
  const xy = (a * b + d * e + g * h - C[1]) / 2, xz = (a * c + d * f + g * i - C[2]) / 2, yz = (b * c + e * f + h * i - C[5]) / 2;
  const trace = xx + yy + zz;
  S[0] = 2 * mu * xx + lambda * trace; S[4] = 2 * mu * yy + lambda * trace; S[8] = 2 * mu * zz + lambda * trace;
  S[1] = S[3] = 2 * mu * xy; S[2] = S[6] = 2 * mu * xz; S[5] = S[7] = 2 * mu * yz;
  return (lambda / 2) * trace * trace + mu * (xx * xx + yy * yy + zz * zz + 2 * (xy * xy + xz * xz + yz * yz));
}

export function addGreenStress(F: Mat3, metric: Mat3, mu: number, lambda: number, stress: Mat3): number {
  const energy = measure(F, metric, mu, lambda);
  m3.addScaled(stress, m3.multiply(P, F, S), 1);
  return energy;
}

export function addGreenTerms(F: Mat3, metric: Mat3, mu: number, lambda: number, terms: TangentTerms): void {
  measure(F, metric, mu, lambda);
  m3.addScaled(terms.stress, S, 1);
  terms.mu += mu;
  terms.lambda += lambda;
}
