import * as m3 from "../math/mat3";
import { Mat3 } from "../math/mat3";
import * as rotation from "../math/rotation";
import * as v3 from "../math/vec3";
import { Vec3 } from "../math/vec3";
import { RigidStep, Step } from "../shared";
import { RigidBody } from "../state/rigid-body";
import { absorb, advance, fallingShare, predict, rescaleHistory, stop } from "./recurrence";

const swing = m3.mat3();
const spin = m3.mat3();
const value = v3.vec3();
const lag = v3.vec3();

/** Turns `out` further, in world space. */
function turnBy(out: Mat3, turn: Vec3): Mat3 {
  return m3.multiply(out, rotation.fromVector(swing, turn), out);
}

/** What two successive values agree on: the smaller, or zero if their signs differ. It tells a load from a blow. */
function sharedPart(a: f64, b: f64): f64 {
  return max(min(a, b), min(max(a, b), 0));
}

export function beginRigid(body: RigidBody, input: RigidStep, step: Step): void {
  body.input = input;
  v3.addScaled(body.displacements, input.deliveredDisplacement, -1);
  for (let at = 0; at < 6; at++) body.velocities[at] -= input.deliveredVelocity[at];
  rescaleHistory(body, input.historyScale);
  predict(body, step, step.rigidStep);
  for (let at = 0; at < 6; at++) {
    const steadyChange = sharedPart(body.velocityChanges[at], body.earlierChanges[at]);
    body.step[at] = body.predicted[at] + (1 - step.carry) * step.rigidStep * steadyChange;
  }
  orient(body, step.h);
  const scale = 1 / (step.rigidStep * step.implicitStep);
  body.massTerm = input.mass * scale;
  m3.diagonal(body.diagonal, body.massTerm);
  m3.copy(m3.at(body.diagonal, 1), m3.scale(body.inertiaTerm, input.inertia, scale));
}

/** See `Turning` in solver/step.ts. The offset that is left is the one that `guess` is to be added to. */
function orient(body: RigidBody, h: f64): void {
  const endTurn = body.endTurn;
  const offset = body.displacements.from(3);
  rotation.fromVector(spin, body.input.turn);
  turnBy(rotation.fromVector(endTurn, v3.scale(value, body.input.deliveredDisplacement.from(3), -1)), offset);
  m3.multiplyTranspose(body.startShift, m3.addIdentity(m3.copy(swing, endTurn), -1), spin);
  m3.multiplyTranspose(endTurn, endTurn, spin);
  turnBy(endTurn, v3.add(value, body.input.turn, v3.scale(body.guess, body.velocities.from(3), h)));
  v3.subtract(offset, rotation.toVector(value, endTurn), body.guess);
  body.positions.copy(body.displacements, 6);
}

export function finishRigid(body: RigidBody, step: Step, failed: bool, absorption: f64, gravity: Vec3): void {
  const h = step.h;
  body.earlierChanges.copy(body.velocityChanges, 6);
  if (failed) stop(body);
  else advance(body, step, step.rigidStep);
  rotation.toVector(
    body.displacements.from(3),
    turnBy(body.endTurn, v3.subtract(value, body.step.from(3), body.guess)),
  );
  for (let node = 0; absorption > 0 && node < 2; node++) {
    // Havok's copy falls freely, so the history of a body that is held up is the opposite of gravity.
    const change = v3.at(body.velocityChanges, node);
    const held = node === 0 ? fallingShare(v3.scale(value, change, -1), gravity, h) : 0;
    v3.addScaled(v3.copy(value, change), gravity, held * h);
    v3.addScaled(v3.copy(lag, v3.at(body.lags, node)), gravity, (-held * h * h) / 2);
    absorb(body, h, node, v3.scale(value, value, absorption), v3.scale(lag, lag, absorption));
  }
  body.input.displacement.copy(body.displacements, 6);
  body.input.velocity.copy(body.velocities, 6);
  body.input.velocityChange.copy(body.velocityChanges, 6);
}
