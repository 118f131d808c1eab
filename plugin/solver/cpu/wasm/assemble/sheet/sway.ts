// Flapping and swinging strain a sheet too little for a viscosity to calm them. The twin of shaders/assemble/sheet/sway.wgsl.
import * as v3 from "../../math/vec3";
import { Doubles } from "../../memory";
import { SoftBody } from "../../state/soft-body";

const mean = v3.vec3();
const value = v3.vec3();
const arm = v3.vec3();

/** Slows each node towards the mean velocity of the pins, or with none towards the body's rigid motion, which it keeps. */
export function dampSway(accelerations: Doubles, body: SoftBody, rate: f64): void {
  const motion = body.motion;
  if (body.pinnedCount > 0) v3.clear(mean);
  else v3.copy(mean, motion.velocity);
  for (let index = 0; index < body.pinnedCount; index++)
    v3.addScaled(mean, v3.at(body.velocities, body.pinnedNodes[index]), 1 / f64(body.pinnedCount));
  for (let node = 0; node < body.nodeCount; node++) {
    v3.subtract(value, mean, v3.at(body.velocities, node));
    v3.subtract(arm, v3.at(body.positions, node), motion.centre);
    if (body.pinnedCount === 0) v3.addCross(value, motion.angularVelocity, arm);
    v3.addScaled(v3.at(accelerations, node), value, rate);
  }
}
