import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import { Tuning } from "../../solver/settings";
import type { Motion } from "../../solver/step";

/** What an edit is expected to do, until a report shows what it did. */
interface Surprise {
  readonly step: number;
  /** The most that it adds to any node's speed, and to its travel. */
  readonly speed: number;
  readonly distance: number;
  /** To the velocity of the centre of mass, and the simulated seconds since. */
  readonly change: Vec3;
  age: number;
}

/** Where a body is, as far as the host knows: its last report, and what has happened to it since. */
export class Whereabouts {
  /** In world space. */
  public motion!: Motion;
  /** Simulated seconds since the report. */
  public age = 0;
  /** The steps that the body has been sent into. */
  private steps = 0;
  private validFrom = 0;
  private surprises: Surprise[] = [];

  /** Overrules every report that is still to come. With `hasEditsWaiting`, what they are expected to do still stands. */
  public reset(motion: Motion, origin: v3.Numbers, hasEditsWaiting: boolean): void {
    this.validFrom = this.steps + 1;
    this.age = 0;
    if (!hasEditsWaiting) for (const { change } of this.surprises) change.fill(0);
    this.place(motion, origin);
  }

  public report(step: number, h: number, motion: Motion, origin: Vec3): void {
    if (step < this.validFrom) return;
    this.age = step === this.steps ? 0 : Math.max(this.age - h, 0);
    if (this.surprises.length > 0) this.surprises = this.surprises.filter((surprise) => surprise.step > step);
    this.place(motion, origin);
  }

  /** Returns the number of the step that the body is being sent into. */
  public advance(h: number): number {
    this.age += h;
    for (const surprise of this.surprises) surprise.age += h;
    return ++this.steps;
  }

  public expect(speed: number, distance: number, change: Vec3 = v3.vec3()): void {
    // The solver refuses anything faster.
    if (!(speed + distance < Tuning.MAX_SPEED)) return;
    this.surprises.push({ step: this.steps + 1, speed, distance, change, age: 0 });
  }

  public get centre(): Vec3 {
    const centre = v3.addScaled(this.motion.centre.slice(), this.motion.velocity, this.age);
    return this.surprises.reduce((sum, { change, age }) => v3.addScaled(sum, change, age), centre);
  }

  public get velocity(): Vec3 {
    return this.surprises.reduce<Vec3>((sum, { change }) => v3.add(sum, sum, change), this.motion.velocity.slice());
  }

  /** The speed of the fastest node, near enough. */
  public get speed(): number {
    const reported = Math.max(v3.length(this.motion.minVelocity), v3.length(this.motion.maxVelocity));
    return this.surprises.reduce((sum, { speed }) => sum + speed, reported);
  }

  /** A box that holds the body from the report until `ahead` seconds from now. */
  public bound(min: Vec3, max: Vec3, ahead: number, gravity: Vec3, margin: number): void {
    const time = this.age + ahead;
    const spread = this.surprises.reduce((sum, { speed, distance }) => sum + speed * time + distance, margin);
    for (let axis = 0; axis < 3; axis++) {
      const fall = gravity[axis] * time * time;
      min[axis] =
        this.motion.min[axis] + Math.min(time * this.motion.minVelocity[axis], 0) + Math.min(fall, 0) - spread;
      max[axis] =
        this.motion.max[axis] + Math.max(time * this.motion.maxVelocity[axis], 0) + Math.max(fall, 0) + spread;
    }
  }

  private place(motion: Motion, origin: v3.Numbers): void {
    const [centre, min, max] = [motion.centre, motion.min, motion.max].map((point) => v3.add(v3.vec3(), point, origin));
    this.motion = { ...motion, centre, min, max };
  }
}
