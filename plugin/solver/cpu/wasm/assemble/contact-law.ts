// The paper's damped Hertz–Mindlin law (section 5), as a force of the step's relative motion.
import * as m3 from "../math/mat3";
import { Mat3 } from "../math/mat3";
import { orOne } from "../math/scalar";
import * as v3 from "../math/vec3";
import { Vec3 } from "../math/vec3";
import { Arena } from "../memory";
import { ContactTuning, Pair } from "../shared";

/** Newton's method on Hertz's curve gains digits quadratically, from a start that is never on the wrong side. */
const HERTZ_ITERATIONS = 8;

const trial = v3.vec3();

/** One contact during one step. `motion` is always that of the first body against the second since the step began. */
@unmanaged
export class ContactLaw {
  /** Pushes the first body. */
  public normal: Vec3;
  /** The tangential spring's extension δₜ when the step began. */
  public shear: Vec3;
  /** The direction of slip at the last linearisation, or zero while sticking. */
  public slip: Vec3;
  /** When the step began; negative for an overlap. */
  public gap: f64;
  /** The normal force that friction is capped by. It is held still during a line search, so that a potential exists. */
  public frictionLoad: f64;
  public friction: f64;
  public shearSpring: f64;
  private shearDashpot: f64;
  private patchRadius: f64;
  private curvatureRadius: f64;
  /** kₙ ÷ a and γₙ ÷ (h·√a), for a patch of radius a. */
  private spring: f64;
  private dashpot: f64;

  public static create(arena: Arena): ContactLaw {
    const law = arena.make<ContactLaw>();
    law.normal = arena.doubles(9);
    law.shear = law.normal.from(3);
    law.slip = law.normal.from(6);
    return law;
  }

  /**
   * `curvatureRadius` is that of a Hertzian sphere, or zero for a flat patch of the given area. `greatestLoad` is what the
   * contact may have to bear in this step. It damps `borneMass`, if that is more than its share of the pair's.
   */
  public configure(pair: Pair, area: f64, curvatureRadius: f64, greatestLoad: f64, borneMass: f64, h: f64): void {
    const mass = pair.mass * (curvatureRadius > 0 ? 1 : min(area / pair.area, 1));
    const radius = sqrt(area / Math.PI);
    const stiffest =
      pair.give > 0
        ? max((ContactTuning.THIN_STIFFNESS * mass) / (h * h), greatestLoad / pair.give)
        : (ContactTuning.STIFFNESS_CAP * pair.mass) / (h * h);
    const modulus = min(pair.modulus, stiffest / radius);
    this.patchRadius = radius;
    // Hertz's law is for what is much thicker than its dent.
    this.curvatureRadius = pair.give > 0 ? 0 : curvatureRadius;
    this.spring = (4 * modulus) / 3;
    this.dashpot = (pair.damping * sqrt(2 * modulus * max(mass, borneMass))) / h;
    this.shearSpring = min(8 * pair.shearModulus * radius, 2 * stiffest);
    this.shearDashpot = (pair.damping * sqrt(this.shearSpring * mass)) / h;
  }

  public blendFriction(pair: Pair, expectedMotion: Vec3, h: f64): void {
    const speed = v3.length(v3.reject(trial, expectedMotion, this.normal)) / h;
    const rest = max(1 - speed / ContactTuning.SLIDING_SPEED, 0);
    this.friction = pair.friction + (pair.staticFriction - pair.friction) * rest;
  }

  /** How deep the spring is under a load, on a flat patch. A trigger has no spring. */
  public depthUnder(load: f64): f64 {
    return load / orOne(this.spring * this.patchRadius);
  }

  /** The tangential force for each metre of the step's motion, while it sticks. */
  public get shearStiffness(): f64 {
    return this.shearSpring + this.shearDashpot;
  }

  public depth(motion: Vec3): f64 {
    return -this.gap - v3.dot(this.normal, motion);
  }

  public normalForce(depth: f64): f64 {
    if (depth <= 0) return 0;
    const a = this.radiusAt(depth);
    return max(this.spring * a * depth + this.dashpot * sqrt(a) * (depth + min(this.gap, 0)), 0);
  }

  public normalStiffness(depth: f64): f64 {
    const a = this.radiusAt(depth);
    return this.spring * a * (a < this.patchRadius ? 1.5 : 1) + this.dashpot * sqrt(a);
  }

  /** Whether the normal force is linear in the depth, wherever it pushes. */
  public get isFlat(): bool {
    return this.curvatureRadius === 0;
  }

  /** The normal force f at which bodies that would be `freeDepth` deep, and yield by `compliance`·f, come to rest. */
  public balancedForce(freeDepth: f64, compliance: f64): f64 {
    let force: f64 = 0;
    for (let left = this.isFlat ? 1 : HERTZ_ITERATIONS; left > 0; left--) {
      const depth = freeDepth - compliance * force;
      if (depth <= 0) break;
      force += (this.normalForce(depth) - force) / (1 + compliance * this.normalStiffness(depth));
    }
    return max(force, 0);
  }

  /** The derivative of the step's potential: the opposite of the force on the first body. */
  public gradient(out: Vec3, motion: Vec3): Vec3 {
    v3.scale(out, trial, this.stickingShare(motion));
    return v3.addScaled(out, this.normal, -this.normalForce(this.depth(motion)));
  }

  public linearise(out: Mat3, motion: Vec3): void {
    const share = this.stickingShare(motion);
    const across = share * this.shearStiffness;
    const depth = this.depth(motion);
    const along = this.normalForce(depth) > 0 ? this.normalStiffness(depth) : 0;
    m3.addOuter(m3.diagonal(out, across), this.normal, this.normal, along - across);
    // The exact matrix has no stiffness along the slip, and would overshoot a contact that is about to stick.
    v3.scale(trial, v3.normalize(trial, trial), share < 1 ? 1 : 0);
    if (v3.dot(trial, this.slip) > ContactTuning.SAME_PLANE)
      m3.addOuter(out, trial, trial, (ContactTuning.SLIP_STIFFNESS - 1) * across);
    v3.copy(this.slip, trial);
  }

  /** Ends the step: extends the spring, and rewinds it to the Coulomb cap. */
  public rewind(motion: Vec3): void {
    const share = this.stickingShare(motion);
    if (share === 1) this.stick(motion);
    else v3.scale(this.shear, trial, share > 0 ? share / this.shearSpring : 0);
  }

  public stick(motion: Vec3): void {
    v3.add(this.shear, this.shear, v3.reject(trial, motion, this.normal));
  }

  private radiusAt(depth: f64): f64 {
    return this.isFlat ? this.patchRadius : min(sqrt(this.curvatureRadius * depth), this.patchRadius);
  }

  /** Leaves the force that sticking would need in `trial`, and returns the share of it that friction can give. */
  private stickingShare(motion: Vec3): f64 {
    v3.scale(trial, v3.reject(trial, motion, this.normal), this.shearStiffness);
    const needed = v3.length(v3.addScaled(trial, this.shear, this.shearSpring));
    const cap = this.friction * this.frictionLoad;
    return needed < cap ? 1 : cap / orOne(needed);
  }
}
