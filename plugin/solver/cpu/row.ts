import { ContactTuning } from "../../contact/settings";
import * as m3 from "../../math/mat3";
import type { Mat3 } from "../../math/mat3";
import * as v3 from "../../math/vec3";
import { isWide, Turning, type RowStep, type Term } from "../step";
import type { Body } from "./body";
import { Link, probes, type Probes } from "./link";
import type { RigidBody } from "./rigid-body";

const block = m3.mat3();
const [position, turned] = [v3.vec3(), v3.vec3()];
const travels = probes();

/** A constraint c = a·b − f under the augmented Lagrangian (paper, section 7). The multiplier is kept as a force. */
export class Row extends Link {
  public input!: RowStep;
  public multiplier = 0;
  /** Whether it spreads over several nodes of a soft body, and so cannot be lumped on each. */
  public isWide = false;
  private target = 0;
  private slack = 0;
  private force = 0;
  /** The force that the last iteration was solved with. */
  private acted = 0;
  private pastForce = 0;

  public get isInImpact(): boolean {
    const least = ContactTuning.IMPACT_CHANGE * Math.max(Math.abs(this.acted), Math.abs(this.pastForce));
    return Math.abs(this.acted - this.pastForce) > Math.max(least, this.input.impact ?? Infinity);
  }

  public begin(input: RowStep, bodyOf: (term: Term) => Body, grip: number): void {
    this.input = input;
    this.slack = grip;
    this.pastForce = this.multiplier;
    this.entryCount = 0;
    this.target = input.target;
    [input.a, input.b].forEach(({ constant, travel, terms }, probe) => {
      v3.copy(this.base[probe], constant);
      v3.copy(travels[probe], travel);
      for (const term of terms) {
        const body = bodyOf(term);
        if (term.turning) {
          this.addTurningArm(body as RigidBody, probe, term);
          continue;
        }
        this.addEntry(body, term.node, probe, term.weight, term.arm);
        this.entries[this.entryCount - 1].addValue(this.base[probe], v3.load(position, body.positions, term.node));
      }
    });
    this.isWide = isWide(input);
    this.target += input.relaxation * v3.dot(this.base[0], this.base[1]);
    v3.add(this.base[0], this.base[0], travels[0]);
    v3.add(this.base[1], this.base[1], travels[1]);
  }

  public gradient(out: Probes, values: Probes): void {
    const force = this.bounded(this.unboundedForce(values));
    v3.scale(out[0], values[1], force);
    v3.scale(out[1], values[0], force);
  }

  public linearise(wasWholeStep: boolean): void {
    this.acted = this.bounded(this.unboundedForce(this.values));
    if (wasWholeStep) this.multiplier = this.acted;
    const unbounded = this.unboundedForce(this.values);
    this.force = this.bounded(unbounded);
    this.isActive = this.force === unbounded && this.input.penalty > 0;
  }

  public multiply(out: Probes, changes: Probes, curved: boolean): void {
    const [a, b] = this.values;
    const change = this.isActive ? this.input.penalty * (v3.dot(b, changes[0]) + v3.dot(a, changes[1])) : 0;
    const curvature = curved ? this.force : 0;
    v3.addScaled(v3.scale(out[0], b, change), changes[1], curvature);
    v3.addScaled(v3.scale(out[1], a, change), changes[0], curvature);
  }

  public stiffness(probe: number, other: number = probe): Mat3 {
    return m3.addOuter(m3.clear(block), this.values[1 - probe], this.values[1 - other], this.input.penalty);
  }

  public finish(failed: boolean): void {
    this.multiplier = failed ? 0 : this.acted;
    const [a, b] = failed ? this.base : this.values;
    this.input.result = { a: a.slice(), b: b.slice(), force: this.multiplier };
  }

  private addTurningArm(body: RigidBody, probe: number, term: Term): void {
    const { startShift, endTurn, guess } = body;
    const arm = term.arm as v3.Vec3;
    v3.copy(turned, arm);
    if (term.turning !== Turning.change) {
      m3.apply(turned, endTurn, arm);
      v3.add(this.base[probe], this.base[probe], m3.apply(position, startShift, arm));
      v3.subtract(travels[probe], travels[probe], position);
      v3.add(travels[probe], travels[probe], v3.subtract(position, turned, arm));
    }
    // See `coincide`.
    if (term.turning === Turning.coast) this.target += 2 * v3.dot(this.input.a.constant, position);
    else {
      this.addEntry(body, 1, probe, 0, turned);
      v3.addCross(travels[probe], turned, guess);
    }
  }

  private unboundedForce([a, b]: Probes): number {
    return this.input.memory * this.multiplier + this.input.penalty * (v3.dot(a, b) - this.target);
  }

  private bounded(force: number): number {
    return Math.min(Math.max(force, this.input.lower - this.slack), this.input.upper + this.slack);
  }
}
