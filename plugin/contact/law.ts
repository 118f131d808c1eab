/** The paper's damped Hertz–Mindlin law (section 5), as a force of the step's relative motion. */
import * as m3 from "../math/mat3";
import type { Mat3 } from "../math/mat3";
import * as v3 from "../math/vec3";
import type { Vec3 } from "../math/vec3";
import { ContactTuning } from "./settings";

/** What two touching bodies have in common. A trigger has no stiffness. */
export interface ContactProperties {
  /** E_eff and G_eff in Pa, already scaled by the contact stiffness. */
  readonly modulus: number;
  readonly shearModulus: number;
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

const trial = v3.vec3();

/** One contact during one step. `motion` is always that of the first body against the second since the step began. */
export class ContactLaw {
  /** Pushes the first body. */
  public readonly normal = v3.vec3();
  /** When the step began; negative for an overlap. */
  public gap = 0;
  /** The tangential spring's extension δₜ when the step began. */
  public readonly shear = v3.vec3();
  /** The normal force that friction is capped by. It is held still during a line search, so that a potential exists. */
  public pressure = 0;
  public friction = 0;
  private patchRadius = 0;
  private curvatureRadius = 0;
  private h = 0;
  /** kₙ ÷ a and γₙ ÷ (h·√a), for a patch of radius a. */
  private spring = 0;
  private dashpot = 0;
  private shearSpring = 0;
  private shearDashpot = 0;
  /** The direction of slip at the last linearisation, or zero while sticking. */
  public readonly slip = v3.vec3();

  /**
   * Set `pressure` to that of the last step first. `curvatureRadius` is that of a Hertzian sphere, or zero for a flat
   * patch of the given area.
   */
  public configure(properties: ContactProperties, area: number, curvatureRadius: number, h: number): void {
    const mass = properties.mass * (curvatureRadius > 0 ? 1 : Math.min(area / properties.area, 1));
    const radius = (this.patchRadius = Math.sqrt(area / Math.PI));
    const loaded = Math.max((ContactTuning.THIN_STIFFNESS * mass) / (h * h), this.pressure / properties.give);
    const cap = (properties.give > 0 ? loaded : (ContactTuning.STIFFNESS_CAP * properties.mass) / (h * h)) / radius;
    const modulus = Math.min(properties.modulus, cap);
    this.curvatureRadius = curvatureRadius;
    this.h = h;
    this.spring = (4 / 3) * modulus;
    this.dashpot = (properties.damping * Math.sqrt(2 * modulus * mass)) / h;
    this.shearSpring = 8 * Math.min(properties.shearModulus, cap / 4) * radius;
    this.shearDashpot = (properties.damping * Math.sqrt(this.shearSpring * mass)) / h;
  }

  public blendFriction({ friction, staticFriction }: ContactProperties, expectedMotion: Vec3): void {
    const speed = v3.length(v3.reject(trial, expectedMotion, this.normal)) / this.h;
    this.friction = friction + (staticFriction - friction) * Math.max(1 - speed / ContactTuning.SLIDING_SPEED, 0);
  }

  /** How deep the spring is under `pressure` alone, on a flat patch. */
  public get loadedDepth(): number {
    return this.pressure / (this.spring * this.patchRadius);
  }

  public depth(motion: Vec3): number {
    return -this.gap - v3.dot(this.normal, motion);
  }

  /** Whether it gives no force at this depth: it is open, and has no pressure left for friction. */
  public isSlack(depth: number): boolean {
    return depth <= 0 && this.pressure === 0;
  }

  public normalForce(motion: Vec3): number {
    const depth = this.depth(motion);
    if (depth <= 0) return 0;
    const a = this.radiusAt(depth);
    return Math.max(this.spring * a * depth + this.dashpot * Math.sqrt(a) * (depth + Math.min(this.gap, 0)), 0);
  }

  /** The derivative of the step's potential: the opposite of the force on the first body. */
  public gradient(out: Vec3, motion: Vec3): Vec3 {
    v3.scale(out, trial, this.stickingShare(motion));
    return v3.addScaled(out, this.normal, -this.normalForce(motion));
  }

  public linearise(out: Mat3, motion: Vec3): void {
    const share = this.stickingShare(motion);
    const across = share * (this.shearSpring + this.shearDashpot);
    let along = 0;
    if (this.normalForce(motion) > 0) {
      const a = this.radiusAt(this.depth(motion));
      along = this.spring * a * (a < this.patchRadius ? 1.5 : 1) + this.dashpot * Math.sqrt(a);
    }
    m3.addOuter(m3.addIdentity(m3.clear(out), across), this.normal, this.normal, along - across);
    // The exact matrix has no stiffness along the slip, and would overshoot a contact that is about to stick.
    v3.scale(trial, v3.normalize(trial, trial), share < 1 ? 1 : 0);
    if (v3.dot(trial, this.slip) > ContactTuning.SAME_PLANE) {
      m3.addOuter(out, trial, trial, (ContactTuning.SLIP_STIFFNESS - 1) * across);
    }
    v3.copy(this.slip, trial);
  }

  /** Ends the step: extends the spring, and rewinds it to the Coulomb cap. */
  public rewind(motion: Vec3): void {
    const share = this.stickingShare(motion);
    if (share === 0) v3.set(this.shear, 0, 0, 0);
    else v3.scale(this.shear, trial, share / this.shearSpring);
    if (share === 1)
      v3.addScaled(this.shear, v3.reject(trial, motion, this.normal), -this.shearDashpot / this.shearSpring);
  }

  private radiusAt(depth: number): number {
    return this.curvatureRadius > 0
      ? Math.min(Math.sqrt(this.curvatureRadius * depth), this.patchRadius)
      : this.patchRadius;
  }

  /** Leaves the force that sticking would need in `trial`, and returns the share of it that friction can give. */
  private stickingShare(motion: Vec3): number {
    v3.scale(trial, v3.reject(trial, motion, this.normal), this.shearSpring + this.shearDashpot);
    const needed = v3.length(v3.addScaled(trial, this.shear, this.shearSpring));
    const cap = this.friction * this.pressure;
    return needed < cap ? 1 : cap / (needed || 1);
  }
}
