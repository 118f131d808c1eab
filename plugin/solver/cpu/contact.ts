import { ContactLaw } from "../../contact/law";
import * as m3 from "../../math/mat3";
import type { Mat3 } from "../../math/mat3";
import * as v3 from "../../math/vec3";
import type { Pair } from "../step";
import { Link, type Probes } from "./link";

/** Its first probe is the two sides' relative motion during the step. It has no second. */
export class Contact extends Link {
  public readonly law = new ContactLaw();
  public pair!: Pair;
  /** Tells it from the pair's other contacts, in this step and the next. */
  public candidate = 0;
  public readonly point = v3.vec3();
  /** When the step ended. */
  public depth = 0;
  public pastPressure = 0;
  /** The speed at which it closes, if the pair meets in this step, and what that was in the last. */
  public approach = 0;
  public pastApproach = 0;
  private readonly matrix = m3.mat3();

  public gradient(out: Probes, values: Probes): void {
    this.law.gradient(out[0], values[0]);
    v3.set(out[1], 0, 0, 0);
  }

  public linearise(capShare: number): void {
    this.law.pressure += capShare * (this.law.normalForce(this.values[0]) - this.law.pressure);
    this.law.linearise(this.matrix, this.values[0]);
    this.isActive = m3.trace(this.matrix) > 0;
  }

  public multiply(out: Probes, changes: Probes): void {
    m3.apply(out[0], this.matrix, changes[0]);
    v3.set(out[1], 0, 0, 0);
  }

  public stiffness(): Mat3 {
    return this.matrix;
  }
}
