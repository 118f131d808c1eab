// What the user does to a body between steps.
import { addAffine } from "../math/field";
import * as m3 from "../math/mat3";
import * as rotation from "../math/rotation";
import { square } from "../math/scalar";
import * as v3 from "../math/vec3";
import { Vec3 } from "../math/vec3";
import { Doubles, scratch } from "../memory";
import { Edit, EditKind, SoftStep } from "../shared";
import { SoftBody } from "../state/soft-body";
import { place } from "./motion";

const NONE = v3.vec3();
const change = v3.vec3();
const missed = v3.vec3();
const arm = v3.vec3();
const matrix = m3.mat3();
const swing = m3.mat3();
const present = m3.mat3();

/**
 * Applies the edits, and then shifts the origin, so that an edit gives the same bits whether it comes with a step or
 * before it. What forces do in a step of `h` is added to `accelerations`.
 */
export function applyEdits(body: SoftBody, input: SoftStep, accelerations: Doubles, h: f64): void {
  for (let index = 0; index < input.edits.length; index++) {
    applyEdit(body, input.density * body.model.volume, input.edits[index], accelerations, h);
    place(body);
  }
  if (body.isFresh) v3.clear(body.spinChange);
  if (v3.length(input.originShift) === 0) return;
  for (let node = 0; node < body.nodeCount; node++)
    v3.addScaled(v3.at(body.displacements, node), input.originShift, -1);
  place(body);
}

function applyEdit(body: SoftBody, mass: f64, edit: Edit, accelerations: Doubles, h: f64): void {
  const motion = body.motion;
  if (edit.kind === EditKind.linearVelocity) {
    addRigid(body, body.velocities, v3.subtract(change, edit.value, motion.velocity), NONE);
  } else if (edit.kind === EditKind.angularVelocity) {
    addRigid(body, body.velocities, NONE, v3.subtract(change, edit.value, motion.angularVelocity));
  } else if (edit.kind === EditKind.centre) {
    addRigid(body, body.displacements, v3.scale(change, motion.centre, -1), NONE);
    body.isFresh = true;
  } else if (edit.kind === EditKind.orient) {
    m3.multiplyTranspose(matrix, rotation.fromVector(matrix, edit.value), rotation.polar(present, motion.fit));
    turnAbout(body, motion.centre);
  } else if (edit.kind === EditKind.turn) {
    rotation.fromVector(matrix, edit.value);
    turnAbout(body, NONE);
    body.isFresh = true;
  } else if (edit.kind === EditKind.reshape) {
    for (let node = 0; node < body.nodeCount; node++)
      v3.addScaled(v3.at(body.displacements, node), edit.value, v3.dot(edit.point, v3.at(body.model.positions, node)));
  } else if (edit.kind === EditKind.damp) {
    v3.scale(change, motion.velocity, edit.value[0] - 1);
    addRigid(body, body.velocities, change, v3.scale(missed, motion.angularVelocity, edit.value[1] - 1));
  } else if (edit.kind === EditKind.torque) {
    // The step balances torques about the arms at its end, by when a spinning body has turned.
    rotation.fromVector(swing, v3.scale(change, motion.angularVelocity, h));
    spinOf(m3.applyTranspose(change, swing, v3.scale(change, edit.value, 1 / mass)), body);
    m3.multiply(matrix, swing, m3.addCrossing(m3.clear(matrix), change, 1));
    addAffine(accelerations, body.positions, motion.centre, matrix, NONE, body.nodeCount);
  } else if (edit.kind === EditKind.angularImpulse) {
    const spin = spinOf(v3.scale(change, edit.value, 1 / mass), body);
    addRigid(body, body.velocities, NONE, spin);
  } else {
    const field = edit.kind === EditKind.force ? accelerations : body.velocities;
    v3.scale(change, edit.value, 1 / mass);
    if (!edit.hasPoint) return addRigid(body, field, change, NONE);
    // The bump's own centre is not quite where the load acts, and a spin makes up the difference.
    v3.subtract(missed, edit.point, addBump(body, field, edit.point, change));
    addRigid(body, field, NONE, spinOf(v3.cross(missed, missed, change), body));
  }
}

/** The spin that has a `moment` per unit mass, which is written over. */
function spinOf(moment: Vec3, body: SoftBody): Vec3 {
  return m3.apply(moment, m3.invert(present, body.inertiaTensor), moment);
}

function addRigid(body: SoftBody, field: Doubles, linear: Vec3, angular: Vec3): void {
  m3.addCrossing(m3.clear(matrix), angular, 1);
  addAffine(field, body.positions, body.motion.centre, matrix, linear, body.nodeCount);
}

/** Adds a smooth bump about `at` whose mean over the body is `mean`, and returns the bump's centre. */
function addBump(body: SoftBody, field: Doubles, at: Vec3, mean: Vec3): Vec3 {
  const model = body.model;
  const heights = scratch.doubles(body.nodeCount);
  let nearest: f64 = Infinity;
  for (let node = 0; node < body.nodeCount; node++) {
    heights[node] = v3.distance(v3.at(body.positions, node - (node % model.nodesPerSite)), at);
    nearest = min(nearest, heights[node]);
  }
  let total: f64 = 0;
  for (let node = 0; node < body.nodeCount; node++) {
    heights[node] = square(max(1 - square(heights[node] / (nearest + model.pokeRadius)), 0));
    total += heights[node] * model.nodeVolumes[node];
  }
  v3.clear(arm);
  for (let node = 0; node < body.nodeCount; node++) {
    v3.addScaled(v3.at(field, node), mean, (heights[node] * model.volume) / total);
    v3.addScaled(arm, v3.at(body.positions, node), (heights[node] * model.nodeVolumes[node]) / total);
  }
  return arm;
}

/** By `matrix`. The body keeps its mean velocity. */
function turnAbout(body: SoftBody, pivot: Vec3): void {
  m3.addIdentity(matrix, -1);
  addAffine(body.displacements, body.positions, pivot, matrix, NONE, body.nodeCount);
  addAffine(body.velocities, body.velocities, body.motion.velocity, matrix, NONE, body.nodeCount);
}
