import { HAVOK_FALL, sharedPart } from "../solver/integrator";
import type { RigidOffset, RigidStep } from "../solver/step";

interface Entry {
  readonly h: number;
  readonly step: RigidStep;
}

export function noOffset(): RigidOffset {
  return { displacement: new Float64Array(6), velocity: new Float64Array(6) };
}

/**
 * What the solver owes one Havok body. The solver reports how far its copy stands from Havok's, and is told of every
 * payment, so a report may come late or a guess be wrong, and still nothing is paid twice or lost.
 */
export class Ledger {
  /** Paid to Havok, and not yet told to the solver. */
  private paid = noOffset();
  private readonly unreported: Entry[] = [];
  private reported = noOffset();
  private lastAcceleration = new Float64Array(6);
  private steadyAcceleration = new Float64Array(6);

  /** Whether the last report had the body pushed. */
  public get isLoaded(): boolean {
    return this.lastAcceleration.some((value) => Math.abs(value) > NEGLIGIBLE_ACCELERATION);
  }

  public get isAwaitingReports(): boolean {
    return this.unreported.length > 0;
  }

  public open(h: number, step: Omit<RigidStep, "delivered">): RigidStep {
    const entry = { h, step: { ...step, delivered: this.paid } };
    this.paid = noOffset();
    this.unreported.push(entry);
    return entry.step;
  }

  /** Takes the report of the oldest open step. */
  public close(): void {
    const { h, step } = this.unreported.shift() as Entry;
    const acceleration = step.result?.velocityChange.map((change) => change / h) ?? new Float64Array(6);
    this.steadyAcceleration = acceleration.map((value, at) => sharedPart(value, this.lastAcceleration[at]));
    this.lastAcceleration = acceleration;
    this.reported = step.result ?? noOffset();
  }

  /** The offset that the solver is expected to have now, taking a steady load to go on. The caller must pay it. */
  public settle(): RigidOffset {
    const owed = noOffset();
    for (let at = 0; at < 6; at++) {
      let displacement = this.reported.displacement[at];
      let velocity = this.reported.velocity[at];
      for (const { h, step } of this.unreported) {
        const change = h * this.steadyAcceleration[at];
        velocity -= step.delivered.velocity[at];
        displacement += h * (velocity + HAVOK_FALL * change) - step.delivered.displacement[at];
        velocity += change;
      }
      owed.displacement[at] = displacement - this.paid.displacement[at];
      owed.velocity[at] = velocity - this.paid.velocity[at];
      this.paid.displacement[at] = displacement;
      this.paid.velocity[at] = velocity;
    }
    return owed;
  }
}

/** In m/s² or rad/s². */
const NEGLIGIBLE_ACCELERATION = 1e-4;
