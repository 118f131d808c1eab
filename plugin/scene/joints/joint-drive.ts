import { slidePast, turnPast } from "../../constraints/joints";
import { checkNumber, checkOptionNames, SoftBodyError } from "../../errors";
import * as v3 from "../../math/vec3";
import type { JointFrame, Primitive, RowTraits } from "../../solver/rows";
import type { RowStep } from "../../solver/step";
import type { Tape } from "../bodies/tape";

export interface SoftJointMotor {
  /** Of `b` against `a`: rad/s about the axis, or m/s along it. */
  readonly speed: number;
  /** N·m or N. Unlimited by default. */
  readonly maxForce?: number;
}

/** Radians or metres from where the joint was made. */
export interface SoftJointLimits {
  readonly min?: number;
  readonly max?: number;
}

export function checkMotor(motor: SoftJointMotor): SoftJointMotor {
  checkOptionNames("motor", motor, ["speed", "maxForce"]);
  checkNumber("motor.speed", motor.speed, "a finite number (rad/s or m/s)");
  if (motor.maxForce !== undefined && motor.maxForce !== Infinity)
    checkNumber("motor.maxForce", motor.maxForce, "zero or more (N·m or N)", (force) => force >= 0);
  return Object.freeze({ ...motor });
}

export function checkLimits(limits: SoftJointLimits): SoftJointLimits {
  checkOptionNames("limits", limits, ["min", "max"]);
  const { min = -Infinity, max = Infinity } = limits;
  if (!(min <= max && min < Infinity && max > -Infinity))
    throw new SoftBodyError(`limits are ${min} to ${max}, but min must not be above max.`);
  return Object.freeze({ ...limits });
}

/** Radians. A limit's row is a sine, which tells the sides apart only this near to it. */
const LIMIT_REACH = 1.2;
/** A motor's row is a sine too. One that may stall is asked to gain at most this many radians a step on its report. */
const MOTOR_LEAD = 0.25;
/** rad/s and m/s, at which a joint comes back within limits that were set behind it. Faster would fling its bodies. */
const RETURN_SPEED = { turning: 3, sliding: 1 };
const SENSOR: RowTraits = { penalty: 0, memory: 0 };

type Add = (name: string, primitive: Primitive, traits: RowTraits) => RowStep;

function clamp(value: number, min: number, max: number): number {
  return Math.min(Math.max(value, min), max);
}

function shortestTurn(angle: number): number {
  return angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));
}

/** The free coordinate of a revolute or prismatic joint: measures it, drives it and limits it. */
export class JointDrive {
  public motor: SoftJointMotor | undefined;
  /** At the last report. Turns are counted. */
  public position = 0;
  private rate = 0;
  /** Simulated seconds since the last report. */
  private age = 0;
  /** How far it should have gone since then: as the motor was told, or else at its last rate. */
  private commanded = 0;
  private range: SoftJointLimits | undefined;
  /** Simulated seconds since the limits were set. */
  private rangeAge = 0;
  /** Whether the motor was too weak to keep up. */
  private isStalling = false;

  public constructor(private readonly isTurning: boolean) {}

  public get limits(): SoftJointLimits | undefined {
    return this.range;
  }
  public set limits(limits: SoftJointLimits | undefined) {
    this.range = limits;
    this.rangeAge = 0;
  }

  /** Reports that are still to come are not used after a restore, so it takes their motion as done. */
  public carryOver(tape: Tape): void {
    const position = tape.value("position", this.position + this.commanded);
    this.rate = tape.value("rate", this.rate);
    this.isStalling = tape.value("isStalling", this.isStalling);
    if (!tape.isPlaying) return;
    this.position = position;
    this.age = this.commanded = 0;
  }

  /** Adds the rows of a step, and returns what is to be done with their results. */
  public describe(a: JointFrame, b: JointFrame, h: number, add: Add): () => void {
    const { min, max } = this.stopsAfter(Math.min(this.age, this.rangeAge) + h);
    const travel = this.motorTravel(h, min, max);
    const advance = this.motor && !this.isStalling ? travel : this.rate * h;
    const expected = this.position + this.commanded + advance / 2;
    this.age += h;
    this.rangeAge += h;
    this.commanded += advance;
    const past = (value: number): Primitive =>
      this.isTurning ? turnPast(a, b, value) : slidePast(a, b, value, Math.abs(expected));
    const reach = this.isTurning ? LIMIT_REACH : Infinity;
    if (Math.abs(expected - min) < reach) add("min", past(min), { upper: 0, impact: 0 });
    if (Math.abs(expected - max) < reach) add("max", past(max), { lower: 0, impact: 0 });
    const { maxForce = Infinity } = this.motor ?? {};
    const target = this.isTurning ? 2 * Math.sin(travel / 2) : travel;
    const motor =
      this.motor && add("motor", { ...past(expected), target }, { relaxation: 1, lower: -maxForce, upper: maxForce });
    const sensors = (this.isTurning ? [expected, expected - Math.PI / 2] : [0]).map((value, index) =>
      add(`sensor ${index}`, past(value), SENSOR),
    );
    return () => {
      const [first, second] = sensors.map(({ result }) => (result ? v3.dot(result.a, result.b) : NaN));
      const change = this.isTurning
        ? shortestTurn(expected + Math.atan2(first, second) - this.position)
        : first - this.position;
      this.age = Math.max(this.age - h, 0);
      this.commanded = this.age > h / 2 ? this.commanded - advance : 0;
      this.isStalling = Math.abs(motor?.result?.force ?? 0) >= maxForce;
      if (Number.isNaN(change)) return;
      this.rate = change / h;
      this.position += change;
    };
  }

  /** Where the limits stand. One that was set behind the joint leads it back, and has done so since its last report. */
  private stopsAfter(seconds: number): Required<SoftJointLimits> {
    const { min = -Infinity, max = Infinity } = this.limits ?? {};
    const progress = RETURN_SPEED[this.isTurning ? "turning" : "sliding"] * seconds;
    return { min: Math.min(min, this.position + progress), max: Math.max(max, this.position - progress) };
  }

  /** A strong motor would fight a limit for ever, so it is only asked to get there. */
  private motorTravel(h: number, min: number, max: number): number {
    if (!this.motor) return 0;
    const start = this.position + this.commanded;
    const coasting = this.rate * h;
    const lead = this.isTurning && (this.motor.maxForce ?? Infinity) < Infinity ? MOTOR_LEAD : Infinity;
    return clamp(clamp(this.motor.speed * h, coasting - lead, coasting + lead), min - start, max - start);
  }
}
