import * as m3 from "../math/mat3";
import * as rotation from "../math/rotation";
import * as v3 from "../math/vec3";
import type { Vec3 } from "../math/vec3";
import { HAVOK_FALL, WHOLE_STEP, type Substep, type Timing } from "../solver/integrator";
import type { RigidOffset, RigidStep } from "../solver/step";
import { applyCushions, type Cushions } from "./cushion";
import { LoadForecast } from "./load-forecast";

/** One of Havok's steps. */
interface UnreportedStep {
  readonly h: number;
  readonly carry: number;
  readonly substeps: RigidStep[];
  /** Of Havok's copy, at the step's end. */
  readonly centre: Vec3;
}

/** A timid guess applies this share of its corrections. */
const TIMID_SHARE = 0.5;

export function noOffset(): RigidOffset {
  return { displacement: new Float64Array(6), velocity: new Float64Array(6) };
}

/**
 * The solver's impulses that one Havok body has yet to be given. The solver reports how far its copy stands from
 * Havok's, and is told of every correction, so a report may come late or a guess be wrong, and still nothing
 * is applied twice or lost.
 */
export class ImpulseAccumulator {
  /** The velocity that BDF2 has yet to hand over from the last report's impulse, in the steps after it. */
  public tail: Float64Array | undefined;
  /** By the soft body that each stands for. */
  public readonly cushions: Cushions = new Map();
  /** Of the solver's copy in the last report. The acceleration leaves out what Havok did. */
  public readonly reportedCentre = v3.vec3();
  public readonly reportedAcceleration = v3.vec3();
  /** How many of Havok's have been opened. */
  public steps = 0;
  /** Applied in Havok, and not yet told to the solver. */
  private applied = noOffset();
  private lastStep = 0;
  private readonly unreported: UnreportedStep[] = [];
  private reported = noOffset();
  private readonly forecast = new LoadForecast();

  public get isAwaitingReports(): boolean {
    return this.unreported.length > 0;
  }

  /** Whether step number `step`, or one before it, is unreported. */
  public awaits(step: number): boolean {
    return this.isAwaitingReports && this.steps - this.unreported.length < step;
  }

  public get unreportedTime(): number {
    return this.unreported.reduce((sum, { h }) => sum + h, 0);
  }

  /** The solver's copy may have been stopped anywhere on the unreported way. This is its farthest step from a place. */
  public strayFrom(centre: Vec3): number {
    let farthest = 0;
    // The newest may be the step that is being built.
    for (let index = 0; index < this.unreported.length - 1; index++)
      farthest = Math.max(farthest, v3.distance(this.unreported[index].centre, centre));
    return farthest;
  }

  public open(
    { h, carry, previous }: Timing,
    step: Omit<RigidStep, "delivered" | "historyScale">,
    centre: Vec3 = v3.vec3(),
    { start, share }: Substep = WHOLE_STEP,
  ): RigidStep {
    const opened = { ...step, delivered: this.applied, historyScale: previous / (this.lastStep || previous) };
    this.applied = noOffset();
    this.lastStep = h;
    if (start === 0) {
      this.unreported.push({ h: h / share, carry, centre, substeps: [] });
      this.steps++;
    }
    this.unreported[this.unreported.length - 1].substeps.push(opened);
    return opened;
  }

  /** Takes the report of the oldest open step, once its last substep has one. */
  public close(): void {
    const { h, carry, substeps, centre } = this.unreported.shift() as UnreportedStep;
    const { result } = substeps[substeps.length - 1];
    const acceleration = new Float64Array(6);
    for (const substep of substeps)
      substep.result?.velocityChange.forEach((change, at) => (acceleration[at] += change / h));
    this.forecast.report(acceleration);
    this.reported = result ?? noOffset();
    v3.copy(this.reportedAcceleration, acceleration);
    v3.add(this.reportedCentre, centre, this.reported.displacement);
    this.tail = result?.velocityChange.map((change) => (change * carry) / (1 - carry));
  }

  /**
   * The offset that the solver is expected to have now, taking its load to go on. If something that the solver
   * does not know of may undo a correction, a bold guess would feed on itself, so `isObstructed` asks for a timid one.
   */
  public outstanding(isObstructed: boolean): RigidOffset {
    const displacement = this.reported.displacement.slice();
    const velocity = this.reported.velocity.slice();
    const turn = displacement.subarray(3);
    const change = new Float64Array(6);
    let elapsed = 0;
    this.unreported.forEach(({ h, centre, substeps }, index) => {
      const { delivered, mass } = substeps[0];
      const spin = v3.scale(v3.vec3(), substeps[0].turn, substeps.length);
      elapsed += h;
      for (let at = 0; at < 6; at++) displacement[at] -= delivered.displacement[at];
      m3.apply(turn, rotation.fromVector(m3.mat3(), spin), turn);
      for (let at = 0; at < 6; at++) {
        change[at] = h * this.forecast.after(index + 1, at, isObstructed);
        velocity[at] -= delivered.velocity[at];
        displacement[at] += h * velocity[at];
      }
      if (this.cushions.size > 0)
        applyCushions(this.cushions, change, v3.add(v3.vec3(), centre, displacement), elapsed, mass, h);
      for (let at = 0; at < 6; at++) {
        displacement[at] += h * HAVOK_FALL * change[at];
        velocity[at] += change[at];
      }
    });
    const h = this.unreported.at(-1)?.h ?? 0;
    const trust = isObstructed && this.isAwaitingReports ? TIMID_SHARE : 1;
    for (let at = 0; at < 6; at++) {
      const routine = (1 - trust) * h * this.forecast.after(0, at, isObstructed);
      displacement[at] = trust * (displacement[at] - this.applied.displacement[at]) + HAVOK_FALL * h * routine;
      velocity[at] = trust * (velocity[at] - this.applied.velocity[at]) + routine;
    }
    return { displacement, velocity };
  }

  /** Records what Havok's copy was given, which need not be all that was outstanding. */
  public record({ displacement, velocity }: RigidOffset): void {
    for (let at = 0; at < 6; at++) {
      this.applied.displacement[at] += displacement[at];
      this.applied.velocity[at] += velocity[at];
    }
  }
}
