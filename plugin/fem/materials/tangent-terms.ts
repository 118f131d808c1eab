/** The second derivatives that isotropic tangents are sums of. */
import * as m3 from "../../math/mat3";
import type { Mat3 } from "../../math/mat3";
import type { Tangent } from "./model";

/** dP += factor·dF */
export function addIdentityTerm(tangent: Tangent, factor: number): void {
  for (let entry = 0; entry < 9; entry++) tangent[10 * entry] += factor;
}

/** dP += factor·A (B : dF) */
export function addOuterTerm(tangent: Tangent, A: Mat3, B: Mat3, factor: number): void {
  for (let row = 0; row < 9; row++) {
    const scaled = factor * A[row];
    for (let column = 0; column < 9; column++) tangent[9 * row + column] += scaled * B[column];
  }
}

/** dP += factor·d(cof F) */
export function addCofactorTerm(tangent: Tangent, F: Mat3, factor: number): void {
  for (let i = 0; i < 3; i++) {
    const nextRow = 3 * ((i + 1) % 3);
    const lastRow = 3 * ((i + 2) % 3);
    for (let j = 0; j < 3; j++) {
      const next = (j + 1) % 3;
      const last = (j + 2) % 3;
      const row = 9 * (3 * i + j);
      tangent[row + nextRow + next] += factor * F[lastRow + last];
      tangent[row + lastRow + last] += factor * F[nextRow + next];
      tangent[row + nextRow + last] -= factor * F[lastRow + next];
      tangent[row + lastRow + next] -= factor * F[nextRow + last];
    }
  }
}

const leftCauchyGreen = m3.mat3();

/** dP += dF·S + F·dS, where dS = λ tr(dE) I + 2μ dE. */
export function addGreenStrainTerms(tangent: Tangent, F: Mat3, S: Mat3, mu: number, lambda: number): void {
  const B = m3.multiplyTranspose(leftCauchyGreen, F, F);
  for (let i = 0; i < 3; i++) {
    for (let j = 0; j < 3; j++) {
      const row = 9 * (3 * i + j);
      const volumetric = lambda * F[3 * i + j];
      for (let k = 0; k < 3; k++) {
        const shear = mu * F[3 * k + j];
        for (let l = 0; l < 3; l++) tangent[row + 3 * k + l] += volumetric * F[3 * k + l] + shear * F[3 * i + l];
        tangent[row + 3 * i + k] += S[3 * k + j];
        tangent[row + 3 * k + j] += mu * B[3 * i + k];
      }
    }
  }
}
