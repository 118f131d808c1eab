/** The energy λ/2 (tr E)² + μ E : E of a Green–Lagrange strain E = ½(FᵀF − C₀), measured from any metric C₀. */
import * as m3 from "../../math/mat3";
import type { Mat3 } from "../../math/mat3";
import type { TangentTerms } from "./tangent-terms";

const E = m3.mat3();
const S = m3.mat3();
const P = m3.mat3();

function measure(F: Mat3, metric: Mat3, mu: number, lambda: number): void {
  m3.transposeMultiply(E, F, F);
  for (let entry = 0; entry < 9; entry++) {
    E[entry] = (E[entry] - metric[entry]) / 2;
    S[entry] = 2 * mu * E[entry];
  }
  m3.addIdentity(S, lambda * m3.trace(E));
}

export function addGreenStress(F: Mat3, metric: Mat3, mu: number, lambda: number, stress: Mat3): number {
  measure(F, metric, mu, lambda);
  m3.addScaled(stress, m3.multiply(P, F, S), 1);
  return m3.contract(S, E) / 2;
}

export function addGreenTerms(F: Mat3, metric: Mat3, mu: number, lambda: number, terms: TangentTerms): void {
  measure(F, metric, mu, lambda);
  m3.addScaled(terms.stress, S, 1);
  terms.mu += mu;
  terms.lambda += lambda;
}
