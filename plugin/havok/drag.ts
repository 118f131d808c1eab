/**
 * Havok brakes every body that is slower than 0.1 m/s, to calm its stacks. A soft body would feel that as dry friction
 * in mid-air: a hanging weight would seem 2% lighter, and a drifting pair would lose its momentum.
 */
import * as v3 from "../math/vec3";
import type { Vec3 } from "../math/vec3";
import { HAVOK_FALL } from "../solver/integrator";

/** m/s. */
const SLOW = 0.1;
/** The braking is 3.2% of gravity, or of Earth's where there is none. This has a little to spare. */
const DRAG_SHARE = 0.033;
const EARTH_GRAVITY = 9.81;
/** m/s. Less than this is rounding. */
const LEAST_LOSS = 1e-7;

export interface FreeMotion {
  readonly velocity: Vec3;
  readonly worldGravity: v3.Numbers;
  readonly gravityFactor: number;
  readonly damping: number;
}

/** How a step would have ended without the braking, if nothing else can have acted on the body. */
export function unbraked(
  motion: FreeMotion,
  endVelocity: Vec3,
  h: number,
): { velocity: Vec3; travel: Vec3 } | undefined {
  const fall = v3.scale(v3.vec3(), motion.worldGravity, motion.gravityFactor * h);
  if (v3.length(motion.velocity) > SLOW + v3.length(fall)) return undefined;
  const velocity = v3.add(v3.vec3(), motion.velocity, fall);
  v3.scale(velocity, velocity, Math.max(1 - motion.damping * h, 0));
  const loss = v3.distance(velocity, endVelocity);
  if (loss < LEAST_LOSS || loss > DRAG_SHARE * (v3.length(motion.worldGravity) || EARTH_GRAVITY) * h) return undefined;
  return { velocity, travel: v3.addScaled(v3.scale(v3.vec3(), motion.velocity, h), fall, HAVOK_FALL * h) };
}
