import { ContactLaw } from "../../contact/law";
import * as m3 from "../../math/mat3";
import type { Mat3 } from "../../math/mat3";
import * as v3 from "../../math/vec3";
import type { Pair } from "../step";
import { Field } from "./body";
import { Link, probes, type Probes } from "./link";

const [change, motion] = [v3.vec3(), v3.vec3()];
const ended = probes();

/** Its first probe is the two sides' relative motion during the step. It has no second. */
export class Contact extends Link {
  public readonly law = new ContactLaw();
  public pair!: Pair;
  /** These tell it from all others, in this step and the next. */
  public pairId = 0;
  public candidate = 0;
  public readonly point = v3.vec3();
  /** When the step ended. */
  public depth = 0;
  public pastPressure = 0;
  /** The speed at which it closes, if the pair meets in this step, and what that was in the last. */
  public approach = 0;
  public pastApproach = 0;
  /** The normal force that moved the bodies, which is what a collision event reports. */
  public acted = 0;
  private readonly matrix = m3.mat3();
  private force = 0;

  /** The normal force at the end of Newton's direction, by the last linearisation. It may be negative. */
  public get expectedForce(): number {
    return this.force - v3.dot(this.law.normal, m3.apply(change, this.matrix, this.changes[0]));
  }

  /**
   * Writes `acted`. The bodies move rigidly after the last linearisation, to balance their momentum, and a stiff
   * contact feels that.
   */
  public settle(): void {
    v3.subtract(motion, v3.add(motion, this.gather(ended, Field.step)[0], this.base[0]), this.values[0]);
    this.acted = this.force - v3.dot(this.law.normal, m3.apply(change, this.matrix, motion));
  }

  public gradient(out: Probes, values: Probes): void {
    this.law.gradient(out[0], values[0]);
    v3.set(out[1], 0, 0, 0);
  }

  public linearise(): void {
    this.force = this.law.normalForce(this.values[0]);
    this.law.linearise(this.matrix, this.values[0]);
    this.isActive = m3.trace(this.matrix) > 0;
  }

  public override slopeAt(length: number): number {
    const { law, values, changes } = this;
    v3.addScaled(v3.copy(motion, values[0]), changes[0], length);
    return law.isSlack(law.depth(motion)) ? 0 : v3.dot(law.gradient(change, motion), changes[0]);
  }

  public multiply(out: Probes, changes: Probes): void {
    m3.apply(out[0], this.matrix, changes[0]);
    v3.set(out[1], 0, 0, 0);
  }

  public stiffness(): Mat3 {
    return this.matrix;
  }
}

/**
 * Moves each friction cap a share of the way to its normal force, and then scales each body's caps to the sum that the
 * linear solve expected. The forces themselves overshoot that whenever a contact opens or closes.
 */
export function updateCaps(contacts: readonly Contact[], share: number): void {
  for (let first = 0, end = 0; first < contacts.length; first = end) {
    let forces = 0;
    let caps = 0;
    for (; end < contacts.length && contacts[end].entries[0].body === contacts[first].entries[0].body; end++) {
      const { law, values } = contacts[end];
      forces += contacts[end].expectedForce;
      caps += law.pressure += share * (law.normalForce(values[0]) - law.pressure);
    }
    for (let index = first; caps > 0 && index < end; index++)
      contacts[index].law.pressure *= Math.max(forces, 0) / caps;
  }
}
