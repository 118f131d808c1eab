import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import type { Motion } from "../../solver/step";

/** Where a body is, as far as the host knows: its last report, and what has happened to it since. */
export class Whereabouts {
  /** In world space. */
  public motion!: Motion;
  /** Simulated seconds since the report. */
  public age = 0;
  /** The steps that the body has been sent into. */
  public steps = 0;
  private validFrom = 0;
  /** Speeds and shifts that edits may have added, until a report shows what they did. */
  private surprises: { readonly step: number; readonly speed: number; readonly distance: number }[] = [];

  /** Overrules every report that is still to come. */
  public reset(motion: Motion, origin: v3.Numbers): void {
    this.validFrom = this.steps + 1;
    this.age = 0;
    this.place(motion, origin);
  }

  public report(step: number, h: number, motion: Motion, origin: Vec3): void {
    if (step < this.validFrom) return;
    this.age = step === this.steps ? 0 : Math.max(this.age - h, 0);
    if (this.surprises.length > 0) this.surprises = this.surprises.filter((surprise) => surprise.step > step);
    this.place(motion, origin);
  }

  public expect(speed: number, distance: number): void {
    this.surprises.push({ step: this.steps + 1, speed, distance });
  }

  public get centre(): Vec3 {
    return v3.addScaled(this.motion.centre.slice(), this.motion.velocity, this.age);
  }

  /** The speed of the fastest node, near enough. */
  public get speed(): number {
    return Math.max(v3.length(this.motion.minVelocity), v3.length(this.motion.maxVelocity));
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
