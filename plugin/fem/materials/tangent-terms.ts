import * as m3 from "../../math/mat3";
import type { Mat3 } from "../../math/mat3";

const [cofactor, leftCauchyGreen] = [m3.mat3(), m3.mat3()];

/**
 * The tangent of every built-in model, in a form that is cheap to store and to apply:
 *
 *   dP = dF·stress + F·(λ tr(dE) I + 2μ dE) + pressure·d(cof F) + coupling·(cof F : dF) + cof F·(coupling : dF)
 */
export class TangentTerms {
  /** Symmetric. */
  public readonly stress = m3.mat3();
  public readonly coupling = m3.mat3();
  public pressure = 0;
  public mu = 0;
  public lambda = 0;

  public clear(): this {
    m3.clear(this.stress);
    m3.clear(this.coupling);
    this.pressure = this.mu = this.lambda = 0;
    return this;
  }

  /** Adds the terms of an energy of J alone, from its first two derivatives. */
  public addVolumetric(F: Mat3, slope: number, curvature: number): void {
    this.pressure += slope;
    m3.addScaled(this.coupling, m3.cofactor(cofactor, F), curvature / 2);
  }

  /** Adds them all to the 9×9 matrix. */
  public expand(F: Mat3, tangent: Float64Array): void {
    const { stress, coupling, pressure, mu, lambda } = this;
    const B = m3.multiplyTranspose(leftCauchyGreen, F, F);
    m3.cofactor(cofactor, F);
    for (let i = 0; i < 3; i++) {
      const nextRow = 3 * ((i + 1) % 3);
      const lastRow = 3 * ((i + 2) % 3);
      for (let j = 0; j < 3; j++) {
        const own = 3 * i + j;
        const row = 9 * own;
        for (let k = 0; k < 3; k++) {
          for (let l = 0, other = 3 * k; l < 3; l++, other++) {
            tangent[row + other] +=
              lambda * F[own] * F[other] +
              mu * F[3 * k + j] * F[3 * i + l] +
              coupling[own] * cofactor[other] +
              cofactor[own] * coupling[other];
          }
          tangent[row + 3 * i + k] += stress[3 * k + j];
          tangent[row + 3 * k + j] += mu * B[3 * i + k];
        }
        const next = (j + 1) % 3;
        const last = (j + 2) % 3;
        tangent[row + nextRow + next] += pressure * F[lastRow + last];
        tangent[row + lastRow + last] += pressure * F[nextRow + next];
        tangent[row + nextRow + last] -= pressure * F[lastRow + next];
        tangent[row + lastRow + next] -= pressure * F[nextRow + last];
      }
    }
  }
}
