import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import { copyMotion, noMotion } from "../../solver/motion";
import { Tuning } from "../../solver/settings";
import type { Motion } from "../../solver/step";
import type { Tape } from "./tape";

/** What an edit is expected to do, until a report shows what it did. */
interface ExpectedEdit {
  readonly step: number;
  /** The most that it adds to any node's speed, and to its travel. */
  readonly speed: number;
  readonly distance: number;
  /** To the velocity of the centre of mass, and the simulated seconds since. */
  readonly change: Vec3;
  /** About what it adds to the rate of spin. */
  readonly spin: number;
  age: number;
}

/** Where a body is, as far as the host knows: its last report, and what has happened to it since. */
export class MotionEstimate {
  /** In world space. */
  public readonly motion: Motion = noMotion();
  /** The speed of the fastest node, near enough. */
  public speed = 0;
  /** Simulated seconds since the report. */
  public age = 0;
  /** Whether `motion` comes from a report, and not from `reset`. */
  public isReported = false;
  /** The steps that the body has been sent into. */
  private steps = 0;
  private validFrom = 0;
  private readonly expectedEdits: ExpectedEdit[] = [];

  /** Overrules every report that is still to come. With `hasEditsWaiting`, what they are expected to do still stands. */
  public reset(motion: Motion, origin: v3.Numbers, hasEditsWaiting: boolean): void {
    this.validFrom = this.steps + 1;
    this.age = 0;
    this.isReported = false;
    if (!hasEditsWaiting) for (const { change } of this.expectedEdits) change.fill(0);
    this.place(motion, origin);
  }

  public report(step: number, h: number, motion: Motion, origin: Vec3): void {
    if (step < this.validFrom) return;
    this.isReported = true;
    this.age = step === this.steps ? 0 : Math.max(this.age - h, 0);
    while (this.expectedEdits.length > 0 && this.expectedEdits[0].step <= step) this.expectedEdits.shift();
    this.place(motion, origin);
  }

  /** Returns the number of the step that the body is being sent into. */
  public advance(h: number): number {
    this.age += h;
    for (const edit of this.expectedEdits) edit.age += h;
    return ++this.steps;
  }

  public expect(speed: number, distance: number, change: Vec3 = v3.vec3(), spin: number = 0): void {
    // The solver refuses anything faster.
    if (!(speed + distance < Tuning.MAX_SPEED)) return;
    this.expectedEdits.push({ step: this.steps + 1, speed, distance, change, spin, age: 0 });
    this.speed += speed;
  }

  /** While a report is awaited the estimate is behind the nodes, and what `reset` measures from those is better. */
  public carryOver(tape: Tape): void {
    if (tape.isPlaying ? tape.isBlank : this.age > 0) return;
    for (const [name, values] of Object.entries(this.motion)) tape.numbers(name, values);
    this.speed = tape.value("speed", this.speed);
    const edits = tape.value(
      "edits",
      this.expectedEdits.map(({ speed, distance, spin, change }) => [speed, distance, spin, ...change]),
    );
    if (!tape.isPlaying) return;
    const step = this.steps + 1;
    this.expectedEdits.length = 0;
    for (const [speed, distance, spin, ...change] of edits)
      this.expectedEdits.push({ step, speed, distance, spin, change: Float64Array.from(change), age: 0 });
  }

  /** In rad/s: about the most that the body turns at. */
  public get spinRate(): number {
    let rate = v3.length(this.motion.angularVelocity);
    for (let index = 0; index < this.expectedEdits.length; index++) rate += this.expectedEdits[index].spin;
    return rate;
  }

  public get centre(): Vec3 {
    return this.centreToRef(v3.vec3());
  }

  public centreToRef(out: Vec3): Vec3 {
    v3.addScaled(v3.copy(out, this.motion.centre), this.motion.velocity, this.age);
    for (const { change, age } of this.expectedEdits) v3.addScaled(out, change, age);
    return out;
  }

  public get velocity(): Vec3 {
    return this.velocityToRef(v3.vec3());
  }

  public velocityToRef(out: Vec3): Vec3 {
    v3.copy(out, this.motion.velocity);
    for (const { change } of this.expectedEdits) v3.add(out, out, change);
    return out;
  }

  /** A box that holds the body from the report until `ahead` seconds from now. */
  public bound(min: Vec3, max: Vec3, ahead: number, gravity: Vec3, margin: number): void {
    const time = this.age + ahead;
    let spread = margin;
    for (const { speed, distance } of this.expectedEdits) spread += speed * time + distance;
    for (let axis = 0; axis < 3; axis++) {
      const fall = gravity[axis] * time * time;
      min[axis] =
        this.motion.min[axis] + Math.min(time * this.motion.minVelocity[axis], 0) + Math.min(fall, 0) - spread;
      max[axis] =
        this.motion.max[axis] + Math.max(time * this.motion.maxVelocity[axis], 0) + Math.max(fall, 0) + spread;
    }
  }

  private place(motion: Motion, origin: v3.Numbers): void {
    const { centre, min, max, minVelocity, maxVelocity } = this.motion;
    copyMotion(this.motion, motion);
    for (let axis = 0; axis < 3; axis++) {
      centre[axis] += origin[axis];
      min[axis] += origin[axis];
      max[axis] += origin[axis];
    }
    this.speed = Math.max(v3.length(minVelocity), v3.length(maxVelocity));
    for (const { speed } of this.expectedEdits) this.speed += speed;
  }
}
