/**
 * An energy added to every material that pushes crushed and inverted elements back out. Without it SVK is content
 * with a mirror image, and the others collapse under a finite load. It is exactly zero above `GUARD_VOLUME`.
 */
import * as m3 from "../../math/mat3";
import type { Mat3 } from "../../math/mat3";
import type { Moduli } from "./model";
import type { TangentTerms } from "./tangent-terms";

/** The volume ratio J at which the guard sets in. */
export const GUARD_VOLUME = 0.3;
/**
 * In units of λ + 2μ. Four outweighs SVK's pull towards its mirror image, but a jelly that lands at 30 m/s then folds
 * into the floor one time in four. More would harden a crushed foam too soon.
 */
export const GUARD_STIFFNESS = 30;
/** Uniform shrinkages at which the guard must outweigh a model's negative energy, and by what factor. */
const COLLAPSED_SCALES = [0, 0.3, 0.4, 0.5, 0.6];
const COLLAPSE_MARGIN = 1.5;

const cofactor = m3.mat3();

/**
 * At a low Poisson's ratio some models hold less energy when crushed from all sides than at rest. The guard then
 * grows until the rest shape is the lowest again.
 */
export function guardStiffnessFor({ mu, lambda }: Moduli, modelEnergy: (F: Mat3) => number): number {
  const shortfalls = COLLAPSED_SCALES.map((scale) => {
    const F = m3.mat3(scale);
    return -modelEnergy(F) / addGuardStress(F, 1, m3.mat3());
  });
  return GUARD_STIFFNESS * (lambda + 2 * mu) + COLLAPSE_MARGIN * Math.max(0, ...shortfalls);
}

/** ψ is cubic in the shortfall of J until J = 0, and quadratic beyond. */
export function addGuardStress(F: Mat3, stiffness: number, stress: Mat3): number {
  const shortfall = GUARD_VOLUME - m3.determinant(F);
  if (shortfall <= 0) return 0;
  const cubic = Math.min(shortfall, GUARD_VOLUME);
  m3.addScaled(stress, m3.cofactor(cofactor, F), -stiffness * cubic * (2 * shortfall - cubic));
  return stiffness * cubic * (shortfall * (shortfall - cubic) + (cubic * cubic) / 3);
}

export function addGuardTerms(F: Mat3, stiffness: number, terms: TangentTerms): void {
  const shortfall = GUARD_VOLUME - m3.determinant(F);
  if (shortfall <= 0) return;
  const cubic = Math.min(shortfall, GUARD_VOLUME);
  terms.addVolumetric(F, -stiffness * cubic * (2 * shortfall - cubic), 2 * stiffness * cubic);
}
