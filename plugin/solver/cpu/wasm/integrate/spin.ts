// BDF2 keeps linear momentum, but loses some angular momentum in every step of a fast spin. This gives it back, so that
// L follows the recurrence that p does: ΔL = β·(the last ΔL) + h′·torque. The twin is in motion.wgsl.
import { addAffine, combine, multiplySparse } from "../math/field";
import * as m3 from "../math/mat3";
import * as rotation from "../math/rotation";
import { clamp, orOne } from "../math/scalar";
import * as v3 from "../math/vec3";
import { Vec3 } from "../math/vec3";
import { scratch } from "../memory";
import { EditKind, Step, Tuning } from "../shared";
import { Island } from "../state/island";
import { SoftBody } from "../state/soft-body";
import { meanOf, place } from "./motion";

const NONE = v3.vec3();
const centre = v3.vec3();
const value = v3.vec3();
const matrix = m3.mat3();
const R = m3.mat3();

/** Torques are balanced at the step's end, and a small turn changes a slender body's inertia greatly. */
export function turnInertiaToEnd(body: SoftBody, h: f64): void {
  rotation.fromVector(R, v3.scale(value, body.motion.angularVelocity, h));
  m3.multiplyTranspose(body.inertiaTerm, m3.multiply(matrix, R, body.inertiaTerm), R);
}

/** Per unit mass. */
export function angularMomentumOf(out: Vec3, body: SoftBody): Vec3 {
  return m3.apply(out, body.inertiaTensor, body.motion.angularVelocity);
}

/** Whether the island is one body with no torque on it. Its spin is then kept exactly, whatever the solve left undone. */
export function isCoasting(island: Island): bool {
  if (island.bodies.length > 1 || island.rows.length + island.contacts.length > 0) return false;
  const input = island.softs[0].input;
  for (let index = 0; index < input.edits.length; index++)
    if (input.edits[index].kind === EditKind.force || input.edits[index].kind === EditKind.torque) return false;
  return input.surfaces.length + input.fields.length + input.accelerationsLength === 0;
}

/**
 * Call it before the step is taken. The step's equation, crossed with the arms at its end, leaves no torque from inside
 * the body. So what is lost is known without knowing the torque from outside. Of a body that coasts, this is instead
 * all that it should end with.
 */
export function findLostSpin(out: Vec3, body: SoftBody, step: Step, coasts: bool): Vec3 {
  const turn = step.h * v3.length(body.motion.angularVelocity);
  const isKept = turn > Tuning.SLOWEST_KEPT_TURN && turn < Tuning.FASTEST_KEPT_TURN;
  if (!isKept || step.carry === 0 || body.pinnedCount > 0 || body.isUntangling) return v3.clear(out);
  v3.addScaled(angularMomentumOf(out, body), body.spinChange, step.carry * body.input.historyScale);
  if (coasts) return out;
  const model = body.model;
  const arms = scratch.doubles(body.size);
  combine(arms, body.positions, body.step, 1, body.size);
  meanOf(centre, model, arms);
  for (let node = 0; node < body.nodeCount; node++) v3.addScaled(v3.at(arms, node), centre, -1);
  const weighted = multiplySparse(scratch.doubles(body.size), model.mass, arms, 1 / model.volume);
  for (let node = 0; node < body.nodeCount; node++) {
    v3.addScaled(v3.copy(value, v3.at(body.velocities, node)), v3.at(body.velocityChanges, node), step.carry);
    v3.addCross(out, value, v3.at(weighted, node));
  }
  return out;
}

/**
 * Speeds the spin up, until as much of `lost` is back as lies along the angular momentum. The rest is the solver's
 * error, and would spin a thin beam wildly about its axis.
 */
export function keepSpin(body: SoftBody, lost: Vec3, coasts: bool): void {
  if (v3.length(lost) === 0) return;
  if (coasts) v3.subtract(lost, lost, angularMomentumOf(value, body));
  const share = v3.dot(lost, angularMomentumOf(value, body)) / orOne(v3.dot(value, value));
  m3.addCrossing(
    m3.clear(matrix),
    body.motion.angularVelocity,
    clamp(share, -Tuning.MOST_KEPT_SHARE, Tuning.MOST_KEPT_SHARE),
  );
  addAffine(body.velocities, body.positions, body.motion.centre, matrix, NONE, body.nodeCount);
  place(body);
}
