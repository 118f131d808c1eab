// The recurrence of solver/integrator.ts. `gain` is how far a change of velocity moves a body within the step.
import * as v3 from "../math/vec3";
import { Vec3 } from "../math/vec3";
import { clamp, orOne } from "../math/scalar";
import { Step } from "../shared";
import { Body } from "../state/body";

// prettier-ignore
export function predict(body: Body, step: Step, gain: f64): void {
  const predicted = body.predicted, velocities = body.velocities, lags = body.lags, changes = body.velocityChanges;
  const h = step.h, carry = step.carry;
  for (let at = 0, size = body.size; at < size; at++)
    predicted[at] = h * velocities[at] + carry * (lags[at] + gain * changes[at]);
}

/** Makes the history that of a step `scale` times as long, with the same acceleration. */
export function rescaleHistory(body: Body, scale: f64): void {
  for (let at = 0; at < body.size; at++) {
    body.velocityChanges[at] *= scale;
    body.lags[at] *= scale * scale;
  }
}

/** Of one unknown, were the step to end now. */
export function velocityChange(body: Body, step: Step, gain: f64, at: i32): f64 {
  return (body.step[at] - step.h * body.velocities[at] - step.carry * body.lags[at]) / gain;
}

// prettier-ignore
export function advance(body: Body, step: Step, gain: f64): void {
  const moves = body.step, displacements = body.displacements, velocities = body.velocities;
  const lags = body.lags, changes = body.velocityChanges, carry = step.carry, shortening = step.implicitStep - step.h;
  for (let at = 0, size = body.size; at < size; at++) {
    const change = velocityChange(body, step, gain, at);
    displacements[at] += moves[at];
    velocities[at] += change;
    changes[at] = change;
    lags[at] = carry * lags[at] + shortening * change;
  }
}

/** Takes part of a node's history away. Its velocity becomes what backward Euler would make of the same Δu. */
export function absorb(body: Body, h: f64, node: i32, change: Vec3, lag: Vec3): void {
  v3.addScaled(v3.at(body.velocities, node), lag, 1 / h);
  v3.addScaled(v3.at(body.velocityChanges, node), change, -1);
  v3.addScaled(v3.at(body.lags, node), lag, -1);
}

/** Leaves the body where the step began, at rest. */
export function stop(body: Body): void {
  body.step.clear(body.size);
  body.velocities.clear(body.size);
  body.velocityChanges.clear(body.size);
  body.lags.clear(body.size);
}

/** How much of a change of velocity is free fall: 1 for a body in flight, and 0 for one that is held up or stopped. */
export function fallingShare(change: Vec3, gravity: Vec3, h: f64): f64 {
  return clamp(v3.dot(change, gravity) / orOne(h * v3.dot(gravity, gravity)), 0, 1);
}
