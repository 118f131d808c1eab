import type { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { empty } from "../../collections";
import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import type { BodyModel } from "../../solver/body-model";
import { EditKind, type Edit } from "../../solver/step";
import { checkPlace, checkVector } from "../vectors";
import type { MotionEstimate } from "./motion-estimate";

/** Checks the user's `value`, which `name` names. */
export function editOf(kind: Edit["kind"], name: string, value: Vector3, location?: Vector3): Edit {
  return {
    kind,
    value: checkVector(name, value),
    at: location === undefined ? location : checkPlace("location", location),
  };
}

/** The edits that a body's next step is to begin with. Their places are in world space. */
export class EditQueue {
  public edits: Edit[] = [];

  public constructor(
    private readonly estimate: MotionEstimate,
    private readonly body: { readonly mass: number; readonly model: BodyModel },
  ) {}

  /** Also tells the estimate what to expect. A force or a torque acts for `h`. */
  public add(edit: Edit, h: number = 1): void {
    const { kind, value, at } = edit;
    const { estimate } = this;
    const { mass, model } = this.body;
    this.edits.push(edit);
    const size = v3.length(value);
    // A blow at a point moves the nodes there several times faster than the body.
    const speed = ((at ? 4 : 1) * size * h) / mass;
    if (kind === EditKind.impulse) estimate.expect(speed, 0, v3.scale(v3.vec3(), value, 1 / mass));
    if (kind === EditKind.force) estimate.expect(speed, 0);
    if (kind === EditKind.angularImpulse || kind === EditKind.torque) {
      // A round body's inertia is two thirds of its mean squared radius.
      const spin = (1.5 * speed) / model.gyrationSquared;
      estimate.expect((4 * speed * model.radius) / model.gyrationSquared, 0, undefined, spin);
    }
    if (kind === EditKind.linearVelocity) {
      const change = v3.subtract(v3.vec3(), value, estimate.velocity);
      estimate.expect(v3.length(change), 0, change);
    }
    if (kind === EditKind.angularVelocity)
      estimate.expect(size * model.radius, 0, undefined, Math.max(size - estimate.spinRate, 0));
  }

  /** Before the body is stopped: adds the edits that will give its motion back, with what the others do to it. */
  public keepMotion(): void {
    const { velocity, motion } = this.estimate;
    this.edits.unshift({ kind: EditKind.angularVelocity, value: motion.angularVelocity.slice() });
    this.edits.push({ kind: EditKind.linearVelocity, value: velocity });
  }

  /** Reports have come that knew nothing of these edits, so the estimate must expect them again. */
  public renew(): void {
    for (const edit of this.edits.splice(0)) this.add(edit);
  }

  /**
   * The edits have been sent into a step, though forces last through its substeps. As in Havok, damping follows a step,
   * so it waits to be the next edit. It keeps the shares `kept` of the linear and the angular velocity.
   */
  public spend(hasMoreSubsteps: boolean, kept: Vec3): void {
    if (!hasMoreSubsteps) empty(this.edits);
    else this.edits = this.edits.filter(({ kind }) => kind === EditKind.force || kind === EditKind.torque);
    if (kept[0] * kept[1] < 1) this.edits.push({ kind: EditKind.damp, value: kept.slice() });
  }
}
