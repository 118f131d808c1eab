import { Contact } from "../../assemble/contact";
import * as m3 from "../../math/mat3";
import { Mat3 } from "../../math/mat3";
import { add, laneOf, mul, narrow, splat, widen } from "../../math/quad";
import { square } from "../../math/scalar";
import * as v3 from "../../math/vec3";
import { Vec3 } from "../../math/vec3";
import { List, Quads, scratch, statics } from "../../memory";
import { Compliance } from "./compliance";
import { ContactSide } from "./contact-side";

const total = statics.quads(2);
const value = v3.vec3();

/** A contact whose force is an unknown. Its vectors are along its `axes`: the normal, and two tangents. */
@unmanaged
export class ContactConstraint {
  public contact: Contact;
  private own: ContactSide | null;
  private far: ContactSide | null;
  private axes: Mat3;
  private force: Vec3;
  /** With the bodies at their `step`: the depth, and the tangential spring's stretch with its damper's share. */
  private depth: f64;
  private stretchU: f64;
  private stretchV: f64;
  /** How the two sides yield to this contact's force alone. Along the tangents it is an upper bound. */
  private restCompliance: Quads;
  private normalCompliance: f64;
  private couplingU: f64;
  private couplingV: f64;
  private tangentCompliance: f64;
  private isSticking: bool;
  /** What the last sweep did to the force, and the way that it has been going. */
  private change: v128;
  private trend: v128;

  /** It begins with the contact's last force. */
  public static create(contact: Contact, compliances: List<Compliance>): ContactConstraint {
    const made = scratch.make<ContactConstraint>();
    const axes = v3.copy(scratch.doubles(12), contact.law.normal);
    const split = contact.ownCount;
    const end = contact.entryCount;
    v3.cross(axes.from(6), axes, v3.perpendicular(axes.from(3), axes));
    const own = ContactSide.create(compliances[contact.entries[0].body.index], contact, 0, split, axes);
    const far =
      split < end
        ? ContactSide.create(compliances[contact.entries[split].body.index], contact, split, end, axes)
        : null;
    made.contact = contact;
    made.axes = axes;
    made.own = own;
    made.far = far;
    made.restCompliance = scratch.quads(2);
    if (own) own.addRestCompliance(made.restCompliance);
    if (far) far.addRestCompliance(made.restCompliance);
    made.takeState();
    made.force = m3.apply(axes.from(9), axes, contact.force);
    if (v3.length(made.force) > 0) made.push(narrow(made.force));
    return made;
  }

  /** Call it when a body has moved, and the contact has been measured. */
  public follow(): void {
    const own = this.own;
    const far = this.far;
    if (own) own.project(own.compliance.knownTerms);
    if (far) far.project(far.compliance.knownTerms);
    this.takeState();
  }

  /** The energy of the changes that its bodies' loads have had since it was solved. */
  @inline
  public get disturbance(): f64 {
    const own = this.own;
    const far = this.far;
    return (own ? own.compliance.disturbance - own.seen : 0) + (far ? far.compliance.disturbance - far.seen : 0);
  }

  /** Finds its force, with all others as they are. Returns the energy of the change. */
  public solve(): f64 {
    const own = this.own;
    const far = this.far;
    const law = this.contact.law;
    const force = this.force;
    let motion = f32x4.splat(0);
    if (own) motion = own.motion();
    if (far) motion = add(motion, far.motion());

    const freeDepth = this.depth - f32x4.extract_lane(motion, 0) + this.normalCompliance * force[0];
    const normal = law.balancedForce(freeDepth, this.normalCompliance);
    const change = normal - force[0];
    // One step towards the force that sticking needs, and then back into Coulomb's circle.
    const gain = 1 / (this.tangentCompliance + 1 / law.shearStiffness);
    const kept = this.tangentCompliance * gain;
    let u = kept * force[1] - gain * (this.stretchU + f32x4.extract_lane(motion, 1) + this.couplingU * change);
    let v = kept * force[2] - gain * (this.stretchV + f32x4.extract_lane(motion, 2) + this.couplingV * change);
    const cap = law.friction * normal;
    this.isSticking = u * u + v * v < cap * cap;
    if (!this.isSticking) {
      const share = cap > 0 ? cap / sqrt(u * u + v * v) : 0;
      u *= share;
      v *= share;
    }

    const energy =
      square(change) * this.normalCompliance + (square(u - force[1]) + square(v - force[2])) * this.tangentCompliance;
    this.change = f32x4(f32(change), f32(u - force[1]), f32(v - force[2]), 0);
    if (energy !== 0) this.push(this.change);
    v3.set(force, normal, u, v);
    if (own) own.seen = own.compliance.disturbance += energy;
    if (far) far.seen = far.compliance.disturbance += energy;
    return energy;
  }

  public beginSweeps(): void {
    this.change = this.trend = f32x4.splat(0);
  }

  /** Carries the force on along its trend, and says whether that moved it. It may then break the law, until it is solved. */
  public extrapolate(share: f64): bool {
    const ahead = mul(splat(share), this.trend);
    v3.add(this.force, this.force, widen(value, ahead));
    this.trend = add(ahead, this.change);
    this.change = f32x4.splat(0);
    return v3.dot(value, value) > 0;
  }

  /** Hands its force to the contact. */
  public report(): void {
    const contact = this.contact;
    m3.applyTranspose(contact.force, this.axes, this.force);
    contact.acted = contact.normalForce = this.force[0];
  }

  /**
   * Ends the step. While it sticks, the spring keeps the true slip and not the one that its force implies, so that what
   * one solve leaves undone the next takes back, and nothing creeps.
   */
  public rewind(): void {
    const law = this.contact.law;
    if (this.isSticking) law.stick(this.contact.values);
    else v3.scale(law.shear, v3.reject(value, this.contact.force, law.normal), -1 / law.shearSpring);
  }

  @inline
  private push(force: v128): void {
    const own = this.own;
    const far = this.far;
    if (own) own.push(force);
    if (far) far.push(force);
  }

  private takeState(): void {
    const own = this.own;
    const far = this.far;
    const law = this.contact.law;
    const motion = this.contact.values;
    v3.addScaled(v3.copy(value, motion), law.shear, law.shearSpring / law.shearStiffness);
    this.depth = law.depth(motion);
    this.stretchU = v3.dot(value, this.axes.from(3));
    this.stretchV = v3.dot(value, this.axes.from(6));
    total[0] = this.restCompliance[0];
    total[1] = this.restCompliance[1];
    if (own) own.addTermCompliance(total);
    if (far) far.addTermCompliance(total);
    const uu = laneOf(total, 0, 1);
    const vv = laneOf(total, 0, 2);
    this.normalCompliance = laneOf(total, 0, 0);
    this.couplingU = laneOf(total, 1, 0);
    this.couplingV = laneOf(total, 1, 1);
    this.tangentCompliance = (uu + vv) / 2 + sqrt(square((uu - vv) / 2) + square(laneOf(total, 1, 2)));
  }
}
