import * as m3 from "../math/mat3";
import * as rotation from "../math/rotation";
import { passesNear } from "../math/segment";
import * as v3 from "../math/vec3";
import type { Box } from "../math/vec3";
import type { BodyInstance } from "./internals";
import { blankPose, type Pose } from "./pose";

const [middle, half, from, to, reach] = /* @__PURE__ */ Array.from({ length: 5 }, () => v3.vec3());
const turned = /* @__PURE__ */ m3.mat3();

/** A rigid body's path through one of Havok's steps, taken as a steady slide and turn. */
export class Sweep {
  public readonly start: Pose = blankPose();
  public readonly end: Pose = blankPose();
  /** Of the body's shape, in its own frame. */
  public readonly bounds: Box = v3.box();
  /** How far the shape reaches from the body's origin. */
  public radius = 0;
  /** No point of the body has moved farther than this. */
  public motion = 0;
  /** Axis × angle, in its own frame. */
  private readonly turn = v3.vec3();

  public constructor(public readonly instance: BodyInstance) {}

  /** Call it when the poses have changed. */
  public measure(): void {
    rotation.toVector(this.turn, m3.transposeMultiply(turned, this.start.rotation, this.end.rotation));
    this.motion = v3.distance(this.start.position, this.end.position) + v3.length(this.turn) * this.radius;
  }

  /** Whether the body's bounds meet a box on their way. In the body's frame, that is a segment against a box. */
  public crosses({ min, max }: Box): boolean {
    const { start, end, turn, bounds } = this;
    v3.scale(middle, v3.add(middle, min, max), 0.5);
    v3.subtract(half, max, middle);
    m3.applyTranspose(from, start.rotation, v3.subtract(from, middle, start.position));
    m3.applyTranspose(to, end.rotation, v3.subtract(to, middle, end.position));
    // A turn bends the segment across its axis, by no more than an eighth of its second derivative.
    const lever = Math.max(v3.length(from), v3.length(to)) + v3.length(half) + this.radius;
    const bend = (v3.length(turn) * lever + 2 * this.motion) / 8;
    for (let axis = 0; axis < 3; axis++) {
      const across = Math.hypot(turn[(axis + 1) % 3], turn[(axis + 2) % 3]);
      reach[axis] = Math.max(extentAlong(start, axis), extentAlong(end, axis)) + across * bend;
    }
    return passesNear(bounds, from, to, reach);
  }
}

function extentAlong({ rotation: R }: Pose, axis: number): number {
  return Math.abs(R[axis]) * half[0] + Math.abs(R[3 + axis]) * half[1] + Math.abs(R[6 + axis]) * half[2];
}
