import { Tuning } from "./settings";
import type { Island, Step } from "./step";

/**
 * Newton's method stops when rᵀA⁻¹r falls to `limit`. `scale` is the value that it has when every soft body is wrong
 * by an acceleration of 1 m/s².
 */
export function toleranceOf({ softs }: Island, { timing, effort }: Step): { limit: number; scale: number } {
  let scale = 0;
  let noise = 0;
  for (const { density, model, material } of softs) {
    scale += density * model.volume * timing.implicitStep ** 2;
    noise += (material.lambda + 2 * material.mu) * model.volume * Tuning.STRAIN_NOISE ** 2;
  }
  return { limit: scale * effort.tolerance ** 2 + noise, scale };
}
