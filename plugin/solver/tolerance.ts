import { SheetTuning } from "../fem/sheet/sheet-law";
import { Tuning } from "./settings";
import type { Convergence, Island, Step } from "./step";

export interface Tolerance {
  readonly limit: number;
  readonly scale: number;
  readonly aim: number;
  readonly unsafeError: number;
}

/** A blow that moves a solid's nodes by more radii in a step excuses no more error, or it would sink into what it hits. */
const HARDEST_BLOW = 0.2;

const tolerance = { limit: 0, scale: 0, aim: 0, unsafeError: 0 };

/**
 * Newton's method stops when rᵀA⁻¹r falls to `limit`. `scale` is the value that it has when every soft body is wrong
 * by an acceleration of 1 m/s². A linear solve goes for `aim`, as far as the forcing terms let it. Above `unsafeError`
 * an answer may gain energy. The next call writes over the answer.
 */
export function toleranceOf({ softs, rows }: Island, { timing, effort }: Step): Tolerance {
  // The error is one sum. If a crate's mass set its limit, the rug beneath it would be left to tremble, and never sleep.
  let lightest = Infinity;
  for (const { density, model } of softs) if (model.isThin) lightest = Math.min(lightest, density * model.volume);
  const drift = (effort.tolerance * timing.implicitStep) ** 2;
  let scale = 0;
  let limit = 0;
  let shock = 0;
  let isDelicate = rows.length > 0;
  for (const { density, model, material, agitation, pairs, speed, targets } of softs) {
    const mass = density * model.volume;
    // So mass beyond a thin body's counts only while it moves.
    const excess = Math.max(mass - lightest, 0);
    const movingDrift = Math.min((Tuning.FLUTTER_SHARE * effort.tolerance * speed) ** 2, drift);
    scale += mass * timing.implicitStep ** 2;
    limit += (mass - excess) * drift + excess * movingDrift;
    limit += (material.lambda + 2 * material.mu) * model.volume * Tuning.STRAIN_NOISE ** 2;
    const flutter = model.sheet ? SheetTuning.SHEET_FLUTTER : Tuning.FLUTTER_SHARE;
    const excuse = mass * (flutter * effort.tolerance) ** 2;
    // An animation whips flesh about as the wind does a flag.
    const flaps = model.isThin || targets !== undefined;
    if (flaps) limit += excuse * agitation ** 2;
    else if (pairs.length > 0) shock += excuse * Math.min(agitation, (HARDEST_BLOW * model.radius) / timing.h) ** 2;
    isDelicate ||= flaps;
  }
  // A multiplier takes up the solve's error many times over, so rows need the tightest one.
  // So do thin bodies, which have no coarse space, and flesh: what a solve leaves undone acts as added mass.
  const share = isDelicate ? 0 : Tuning.TOLERANCE_SHARE;
  tolerance.limit = limit + (isDelicate ? 0 : shock);
  tolerance.unsafeError = Math.max(Tuning.UNSAFE_ERROR * limit, tolerance.limit);
  tolerance.scale = scale;
  tolerance.aim = share * tolerance.limit;
  return tolerance;
}

/** Completes a result whose `residual` is still rᵀA⁻¹r. */
export function judge(result: Convergence, { limit, scale }: Tolerance): void {
  result.converged = !result.failed && result.residual <= limit;
  result.residual = Math.sqrt(Math.max(result.residual, 0) / scale);
}

/** A lone solid's rigid motions are in its coarse space already, and a lone beam's in its one line. */
export function usesModes({ softs, rigids }: Island): boolean {
  return softs.length + rigids.length > 1 || softs[0].model.thin?.form.kind === "shell";
}
