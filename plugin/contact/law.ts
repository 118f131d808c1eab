/** The numbers that a pair of bodies gives the paper's damped Hertz–Mindlin law (section 5). */

/** What two touching bodies have in common. A trigger has no stiffness. */
export interface ContactProperties {
  /** E_eff and G_eff in Pa, already scaled by the contact stiffness. */
  readonly modulus: number;
  readonly shearModulus: number;
  /** E_eff itself. To push two soft bodies out of each other with more Pa would only wring them, and add energy. */
  readonly releasePressure: number;
  /** m_eff, and the area whose contacts share it between them. */
  readonly mass: number;
  readonly area: number;
  /** −2·√(5/6)·β */
  readonly damping: number;
  /** How much of BDF2's rebound to take out of an impact, from 0 to 1. See `setImpact`. */
  readonly absorption: number;
  /** The share of the speed at which the pair met that its next step drives it apart with. */
  readonly rebound: number;
  /** Zero between solids. With a beam or a shell, the metres that a contact under its last load is to sink. */
  readonly give: number;
  readonly friction: number;
  readonly staticFriction: number;
}

export function dampingOf(restitution: number): number {
  const logarithm = Math.log(Math.min(Math.max(restitution, 1e-6), 1));
  return (-2 * Math.sqrt(5 / 6) * logarithm) / Math.sqrt(logarithm ** 2 + Math.PI ** 2);
}

/**
 * A stiff body's impact is over within one step, where no damper can act, and BDF2 then throws it back by chance.
 * Backward Euler would stop it dead. So a step with such an impact blends the two by the restitution. A stiffer body
 * still is stopped dead, and then sent off by Newton's law of restitution. `phase` is the impact's frequency
 * times the step.
 */
export function setImpact(out: Record<"absorption" | "rebound", number>, restitution: number, phase: number): void {
  out.rebound = restitution * Math.min(Math.max(phase - RIGID_PHASE, 0), 1);
  out.absorption = (1 - restitution + out.rebound) * Math.min(Math.max(phase - RESOLVED_PHASE, 0), 1);
}

/** An impact that turns through less than this many radians in a step is left to the law and the material. */
const RESOLVED_PHASE = 0.5;
/** Above this, backward Euler leaves the material no bounce of its own for the rebound to add to. */
const RIGID_PHASE = 2;
