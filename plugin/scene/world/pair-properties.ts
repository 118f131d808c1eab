/** Mixes two bodies' materials into the constants of the contact law. */
import type { PhysicsMaterialCombineMode } from "@babylonjs/core/Physics/v2/physicsMaterial";
import { dampingOf, setImpact, type ContactProperties } from "../../contact/law";
import { ContactTuning } from "../../contact/settings";
import type { PlacedPart } from "../../havok/placed-part";
import { combineCoefficients } from "../../havok/shape-surface";
import * as v3 from "../../math/vec3";
import type { TimedSubstep } from "../../solver/integrator";
import { outermostOf } from "../anatomy/blend";
import type { SimulatedBody } from "../bodies/simulated-body";
import type { SoftMaterial } from "../soft-material";

export interface StepTerms extends TimedSubstep {
  readonly contactStiffness: number;
}

/** What one body brings to each of its pairs in a step. Soft and rigid ones share the class, so that mixing is fast. */
export class ContactSide {
  /** Their sums over both sides are 1/E_eff and 1/G_eff. A rigid body has none. */
  public compliance = 0;
  public shearCompliance = 0;
  /** A body that is faster than sound in it, or too heavy to stand, presses harder than its modulus says, and would sink in. */
  public ramPressure = 0;
  /** Zero if it cannot be moved. */
  public mass = 0;
  /** About how many metres across it is. */
  public size = 0;
  public area = 0;
  /** Zero for a solid. */
  public halfThickness = 0;
  public friction = 0;
  public staticFriction = 0;
  public restitution = 0;
  public frictionCombine: PhysicsMaterialCombineMode = 0;
  public restitutionCombine: PhysicsMaterialCombineMode = 0;
  public isTrigger = false;
  /** One for each material, if it has several. */
  public readonly variants: ContactSide[] = [];
  /** Stand for the material's settings and the model that were last read. */
  private settings: object | undefined;
  private model: object | undefined;

  public ofSoft(body: SimulatedBody): void {
    const { sources, map } = body.blend;
    const count = map ? sources.length : 0;
    this.ofMaterial(body, outermostOf(body.blend));
    if (this.variants.length > count) this.variants.length = count;
    for (let index = 0; index < count; index++)
      (this.variants[index] ??= new ContactSide()).ofMaterial(body, sources[index]);
  }

  private ofMaterial({ mass, model, estimate, gravity }: SimulatedBody, material: SoftMaterial): void {
    this.mass = mass;
    this.ramPressure = (mass / model.volume) * (estimate.speed ** 2 + 2 * model.radius * v3.length(gravity));
    if (this.settings === material.resolved && this.model === model) return;
    this.settings = material.resolved;
    this.model = model;
    const { youngModulus, poissonRatio } = material;
    this.compliance = (1 - poissonRatio * poissonRatio) / youngModulus;
    this.shearCompliance = (2 * (1 + poissonRatio) * (2 - poissonRatio)) / youngModulus;
    this.size = Math.cbrt(model.volume);
    this.area = model.contactArea;
    this.halfThickness = model.thin?.halfThickness ?? model.skin;
    for (const name of COEFFICIENTS) this[name] = material[name];
  }

  public ofCollider({ surface, proxy, size }: PlacedPart): this {
    this.mass = proxy.mass;
    this.size = size;
    this.isTrigger = surface.isTrigger;
    this.friction = surface.friction;
    this.staticFriction = surface.staticFriction;
    this.restitution = surface.restitution;
    this.frictionCombine = surface.frictionCombine;
    this.restitutionCombine = surface.restitutionCombine;
    return this;
  }
}

const COEFFICIENTS = ["friction", "staticFriction", "restitution", "frictionCombine", "restitutionCombine"] as const;

export class PairProperties implements ContactProperties {
  public modulus = 0;
  public shearModulus = 0;
  public releasePressure = 0;
  public mass = 0;
  public area = 0;
  public damping = 0;
  public absorption = 0;
  public rebound = 0;
  public give = 0;
  public friction = 0;
  public staticFriction = 0;
  /** The one that `damping`, which takes a logarithm, was worked out for. */
  private restitution = NaN;

  public combine(own: ContactSide, other: ContactSide, { timing, contactStiffness }: StepTerms): void {
    const stiffness = other.isTrigger ? 0 : contactStiffness;
    const compliance = own.compliance + other.compliance;
    this.modulus = stiffness * Math.max(1 / compliance, own.ramPressure);
    this.shearModulus = stiffness / (own.shearCompliance + other.shearCompliance);
    this.releasePressure = 1 / compliance;
    this.mass = other.mass > 0 ? (own.mass * other.mass) / (own.mass + other.mass) : own.mass;
    this.area = own.area;
    this.give = ContactTuning.THIN_GIVE * (own.halfThickness || other.halfThickness);

    const restitution = Math.min(
      combineCoefficients(own.restitution, own.restitutionCombine, other.restitution, other.restitutionCombine),
      1,
    );
    if (restitution !== this.restitution) this.damping = dampingOf((this.restitution = restitution));
    setImpact(this, restitution, timing.h * Math.sqrt(Math.min(own.size, other.size) / (compliance * this.mass)));
    const mode = Math.max(own.frictionCombine, other.frictionCombine);
    this.friction = combineCoefficients(own.friction, mode, other.friction, mode);
    this.staticFriction = combineCoefficients(own.staticFriction, mode, other.staticFriction, mode);
  }
}

/** See `Pair.variants`. */
export function combineVariants(out: PairProperties[], own: ContactSide, other: ContactSide, terms: StepTerms): void {
  const ownCount = own.variants.length || 1;
  const otherCount = other.variants.length || 1;
  const count = ownCount * otherCount > 1 ? ownCount * otherCount : 0;
  if (out.length > count) out.length = count;
  for (let index = 0; index < count; index++) {
    const far = other.variants[Math.floor(index / ownCount)] ?? other;
    (out[index] ??= new PairProperties()).combine(own.variants[index % ownCount] ?? own, far, terms);
  }
}
