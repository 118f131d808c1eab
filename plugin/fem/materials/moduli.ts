/** Conversions between the usual pairs of isotropic elastic constants. Moduli are in Pa. */

export function shearModulusOf(youngModulus: number, poissonRatio: number): number {
  return youngModulus / (2 * (1 + poissonRatio));
}

export function bulkModulusOf(youngModulus: number, poissonRatio: number): number {
  return youngModulus / (3 * (1 - 2 * poissonRatio));
}

export function poissonRatioOf(shearModulus: number, bulkModulus: number): number {
  return (3 * bulkModulus - 2 * shearModulus) / (6 * bulkModulus + 2 * shearModulus);
}

export function lameConstants(youngModulus: number, poissonRatio: number): { mu: number; lambda: number } {
  const mu = shearModulusOf(youngModulus, poissonRatio);
  return { mu, lambda: (2 * mu * poissonRatio) / (1 - 2 * poissonRatio) };
}
