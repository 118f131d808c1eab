/**
 * Backward Euler and variable-step BDF2 as one recurrence. Besides u and v, a node keeps its last velocity change Δv
 * and its lag ℓ = Δu − h·v. Neither is disturbed when the user changes v between steps.
 *
 *   Δv ← β·Δv + h′·f/m        Δu = h·v + β·ℓ + h′·Δv        ℓ ← β·ℓ + (h′ − h)·Δv
 */
import { dot, type Numbers } from "../math/vec3";

export type Integrator = "bdf2" | "backward-euler";

export interface Timing {
  readonly h: number;
  /** β: zero for backward Euler, and a third for BDF2 at a steady rate. */
  readonly carry: number;
  /** h′, which takes the place of the paper's h in the minimisation. */
  readonly implicitStep: number;
  /** Replaces h′ in a rigid body's Δu, so that a force that balances gravity also cancels Havok's fall. */
  readonly rigidStep: number;
  /** The last step's length. A new body is given the history of having fallen freely for that long. */
  readonly previous: number;
  /** ℓ after this step, under a steady acceleration of 1: −h²/2 for BDF2, except after β was capped. */
  readonly unitLag: number;
}

/** The share of Havok's step that has passed when a step begins, and the share of it that the step is. */
export interface Substep {
  readonly start: number;
  readonly share: number;
}

export interface TimedSubstep extends Substep {
  readonly timing: Timing;
  readonly hasMoreSubsteps: boolean;
}

export const WHOLE_STEP: Substep = { start: 0, share: 1 };

/** BDF2 is unstable from β = 1, which a step 2.4 times as long as the last would reach. */
const MAX_CARRY = 0.6;
/** Havok takes four semi-implicit substeps, and so falls by this times g·h² in a step. */
export const HAVOK_FALL = 0.625;

export function timingOf(integrator: Integrator, h: number, last?: Timing): Timing {
  const previous = last?.h ?? h;
  const ratio = h / previous;
  const carry = integrator === "bdf2" ? Math.min((ratio * ratio) / (1 + 2 * ratio), MAX_CARRY) : 0;
  const implicitStep = h - carry * previous;
  const unitLag = carry * ((last?.unitLag ?? (-h * h) / 2) - previous * h);
  return { h, carry, implicitStep, rigidStep: implicitStep + (HAVOK_FALL - 1) * h - unitLag / h, previous, unitLag };
}

/** What two successive values agree on: the smaller, or zero if their signs differ. It tells a load from a blow. */
export function sharedPart(a: number, b: number): number {
  return Math.max(Math.min(a, b), Math.min(Math.max(a, b), 0));
}

/** How much of a change of velocity is free fall: 1 for a body in flight, and 0 for one that is held up or stopped. */
export function fallingShare(change: Numbers, gravity: Numbers, h: number): number {
  return Math.min(Math.max(dot(change, gravity) / (h * dot(gravity, gravity) || 1), 0), 1);
}
