import * as v3 from "../math/vec3";
import type { Numbers, Vec3 } from "../math/vec3";
import { HAVOK_FALL } from "../solver/integrator";

/** Metres. A body that is twice reported this much deeper in a cushion than before, without touching, has missed it. */
const MISS = 0.01;
/** The weight of each report in what a cushion remembers. A soft body's own wobble must average out. */
const FORGETTING = 0.1;

/**
 * A soft body that something firm holds up, as a rigid one feels it: a spring along one normal, which only pushes.
 * It stands in for the contact in the steps that are not reported yet, where a constant force would let a falling body
 * sink far too deep, and then throw it.
 */
export class Cushion {
  /** The way that it pushes, and the velocity of what holds it. */
  public readonly normal = v3.vec3();
  public readonly velocity = v3.vec3();
  /** Whether the last report had a force in it. */
  public isPressed = false;
  /** Seconds for which it has been pressed with nothing behind it. */
  public unbackedFor = 0;
  private isPlaced = false;
  private wasMissed = false;
  /**
   * The means of force × depth and of depth² in recent reports. Their ratio is the stiffness that fits them best, for
   * a sheet or a cantilever gives far more than its material.
   */
  private work: number;
  private spread = MISS ** 2;
  private deepest = 0;
  /** How far it is pressed in when the rigid body's centre is at `centre`, at the time of the last report. */
  private depth = 0;
  private readonly centre = v3.vec3();

  /** It is not expected to be stiffer than `material`, in N/m. */
  public constructor(private readonly material: number) {
    this.work = material * this.spread;
  }

  /** The body is expected to touch with its centre at a place, so many seconds after the last report. */
  public foresee(centre: Numbers, after: number): void {
    v3.addScaled(v3.copy(this.centre, centre), this.velocity, -after);
    this.isPlaced = true;
  }

  /**
   * Takes a report, of a step of `h`. `felt` is the part of the force that moved the body, and did not pass on through
   * it. Returns whether the cushion is still of use.
   */
  public report(centre: Numbers, h: number, force: number, felt: number): boolean {
    const least = force / this.material;
    const depth = this.isPlaced ? this.depthAt(centre, h) : least;
    v3.copy(this.centre, centre);
    this.isPlaced = true;
    this.isPressed = force > 0;
    // The surface may creep away under a body that rolls or slides.
    this.depth = this.isPressed ? depth + FORGETTING * Math.max(least - depth, 0) : depth;
    const isMissed = !this.isPressed && depth > this.deepest + MISS;
    // The first time, the soft body may only have wobbled out of reach.
    if (isMissed && this.wasMissed) return false;
    this.wasMissed = isMissed || (this.wasMissed && !this.isPressed);
    if (isMissed) this.depth = 0;
    if (this.depth <= 0) return true;
    if (this.isPressed) this.deepest = Math.max(this.depth, (1 - FORGETTING) * this.deepest);
    this.work += FORGETTING * (felt * this.depth - this.work);
    this.spread += FORGETTING * (this.depth ** 2 - this.spread);
    return true;
  }

  /** The speed that a step of `h` gives a body which would end it at `centre`, `after` seconds past the report. */
  public push(centre: Numbers, after: number, mass: number, h: number): number {
    const rate = this.work / this.spread / mass;
    return (h * rate * Math.max(this.depthAt(centre, after), 0)) / (1 + HAVOK_FALL * h * h * rate);
  }

  private depthAt(centre: Numbers, after: number): number {
    const { normal } = this;
    return this.depth + v3.dot(normal, this.centre) - v3.dot(normal, centre) + after * v3.dot(normal, this.velocity);
  }
}

export type Cushions = Map<object, Cushion>;

/** Puts the cushions' pushes in place of what `change`, a step's change of velocity, has along their normals. */
export function applyCushions(
  cushions: Cushions,
  change: Vec3,
  coasting: Numbers,
  after: number,
  mass: number,
  h: number,
): void {
  for (const { normal, isPressed } of cushions.values())
    if (isPressed) v3.addScaled(change, normal, -Math.max(v3.dot(change, normal), 0));
  for (const cushion of cushions.values()) {
    const centre = v3.addScaled(v3.copy(v3.vec3(), coasting), change, HAVOK_FALL * h);
    v3.addScaled(change, cushion.normal, cushion.push(centre, after, mass, h));
  }
}
