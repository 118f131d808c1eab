/** What a body touches: one entry for each other body, and for each distinct normal on a rigid one. */
import { ContactTuning } from "../../contact/settings";
import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";

/** A surface is ground when its normal makes a cosine above this with up, as for Babylon's character controller. */
const GROUND_COSINE = 0.5;

/** It lasts for as long as the two touch. Its vectors are in world space. */
export class Touch<Other> {
  public readonly point = v3.vec3();
  /** The way that the body is pushed. */
  public readonly normal = v3.vec3();
  public isTrigger = false;
  /** How fast the two were closing, in m/s. */
  public speed = 0;
  /** Whether no event has told of it yet, and whether any report has shown it since the last event. */
  public isNew = true;
  public isSeen = false;
  /** The N·s that it has passed, less those that its events have told of. */
  public untold = 0;
  /** The N·s that it takes to stop the two closing. */
  public blow = 0;
  /** The normal force in the report with the number `reportedIn`. */
  public force = 0;
  public reportedIn = 0;

  public constructor(public readonly other: Other) {}

  /**
   * The N·s for its next event. How much of an impact falls in its first step is chance, so the first event tells of the
   * whole blow, and the next ones of that much less.
   */
  public takeImpulse(): number {
    const impulse = Math.max(this.untold, this.isNew ? this.blow : 0);
    this.untold -= impulse;
    return impulse;
  }
}

/** The touch with `other` that faces most like `normal`, within a crease of it. Without a normal, any. */
export function findTouch<Other>(
  touches: readonly Touch<Other>[],
  other: Other,
  isTrigger: boolean,
  normal: Vec3 | undefined,
): Touch<Other> | undefined {
  let found: Touch<Other> | undefined;
  let best: number = ContactTuning.CREASE;
  for (let index = 0; index < touches.length; index++) {
    const touch = touches[index];
    if (touch.other !== other || touch.isTrigger !== isTrigger) continue;
    if (!normal) return touch;
    const agreement = v3.dot(touch.normal, normal);
    if (agreement > best) found = touch;
    best = Math.max(best, agreement);
  }
  return found;
}

/** With no gravity, up is +y. */
export function isGround({ normal }: Touch<unknown>, gravity: v3.Numbers): boolean {
  const strength = v3.length(gravity);
  return (strength > 0 ? -v3.dot(normal, gravity) / strength : normal[1]) > GROUND_COSINE;
}
