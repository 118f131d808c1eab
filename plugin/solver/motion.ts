/**
 * A body taken as a whole, and the edits that need it, on the host. Its twins are `motion` and `edits` in
 * `cpu/wasm/integrate/` and in `shaders/integrate/`.
 */
import { multiplyField } from "../fem/sparse";
import { completeGradient } from "../fem/sheet/sheet-gradient";
import * as m3 from "../math/mat3";
import type { Mat3 } from "../math/mat3";
import * as rotation from "../math/rotation";
import * as v3 from "../math/vec3";
import type { Vec3 } from "../math/vec3";
import type { BodyModel } from "./body-model";

import { EditKind, type Edit, type Motion, type NodeState } from "./step";

export interface MeasuredMotion extends Motion {
  /** Per unit mass. */
  readonly inertia: Mat3;
}

const [x, v] = [v3.vec3(), v3.vec3()];
const matrix = m3.mat3();

function positionOf(model: BodyModel, { displacements }: NodeState, node: number): Vec3 {
  return v3.gather(v3.load(x, model.mesh.positions, node), displacements, node, 1);
}

export function noMotion(): MeasuredMotion {
  return {
    centre: v3.vec3(),
    velocity: v3.vec3(),
    angularVelocity: v3.vec3(),
    fit: m3.mat3(),
    inertia: m3.mat3(),
    min: v3.vec3(),
    max: v3.vec3(),
    minVelocity: v3.vec3(),
    maxVelocity: v3.vec3(),
  };
}

export function copyMotion(out: Motion, motion: Motion): void {
  v3.copy(out.centre, motion.centre);
  v3.copy(out.velocity, motion.velocity);
  v3.copy(out.angularVelocity, motion.angularVelocity);
  m3.load(out.fit, motion.fit, 0);
  v3.copy(out.min, motion.min);
  v3.copy(out.max, motion.max);
  v3.copy(out.minVelocity, motion.minVelocity);
  v3.copy(out.maxVelocity, motion.maxVelocity);
}

export function measureMotion(model: BodyModel, state: NodeState, motion: MeasuredMotion = noMotion()): MeasuredMotion {
  v3.add(motion.centre, meanOf(x, model, model.mesh.positions), meanOf(v, model, state.displacements));
  meanOf(motion.velocity, model, state.velocities);
  v3.set(motion.angularVelocity, 0, 0, 0);
  m3.clear(motion.fit);
  m3.clear(motion.inertia);
  for (let axis = 0; axis < 3; axis++) bound(model, state, axis, motion);
  sumMoments(model, state, motion);
  if (model.sheet) completeGradient(motion.fit);
  const { inertia, angularVelocity } = motion;
  m3.addIdentity(inertia, -m3.trace(inertia));
  m3.apply(angularVelocity, m3.invert(matrix, inertia), angularVelocity);
  return motion;
}

/** By mass. */
// prettier-ignore
export function meanOf(out: Vec3, { nodeVolumes, volume }: BodyModel, field: Float64Array): Vec3 {
  let a = 0, b = 0, c = 0;
  for (let node = 0, at = 0; node < nodeVolumes.length; node++, at += 3) {
    const share = nodeVolumes[node];
    a += share * field[at]; b += share * field[at + 1]; c += share * field[at + 2];
  }
  return v3.set(out, a / volume, b / volume, c / volume);
}

// prettier-ignore
function bound({ mesh, nodesPerSite, padding }: BodyModel, { displacements, velocities }: NodeState, axis: number, out: Motion): void {
  const { positions } = mesh;
  let low = Infinity, high = -Infinity, slow = Infinity, fast = -Infinity;
  for (let at = axis; at < positions.length; at += 3 * nodesPerSite) {
    const place = positions[at] + displacements[at], speed = velocities[at];
    low = Math.min(low, place); high = Math.max(high, place);
    slow = Math.min(slow, speed); fast = Math.max(fast, speed);
  }
  out.min[axis] = low - padding; out.max[axis] = high + padding;
  out.minVelocity[axis] = slow; out.maxVelocity[axis] = fast;
}

/**
 * Writes `fit`, minus the second moment to `inertia`, and the angular momentum to `angularVelocity`, per unit mass. It
 * takes the consistent mass: lumped on the nodes, a T10's corners weigh less than nothing, and a body with a corner
 * pulled out would have no inertia.
 */
// prettier-ignore
function sumMoments(model: BodyModel, { displacements, velocities }: NodeState, out: MeasuredMotion): void {
  const { nodeCount, fitWeights, mesh: { positions } } = model;
  const { centre, fit, inertia, angularVelocity: spin } = out;
  const arms = new Float64Array(3 * nodeCount);
  for (let at = 0; at < arms.length; at++) arms[at] = positions[at] + displacements[at] - centre[at % 3];
  const weighted = multiplyField(new Float64Array(arms.length), model.mass, arms, 1 / model.volume);
  for (let at = 0; at < arms.length; at += 3) {
    const a = arms[at], b = arms[at + 1], c = arms[at + 2];
    const ma = weighted[at], mb = weighted[at + 1], mc = weighted[at + 2];
    const p = velocities[at], q = velocities[at + 1], r = velocities[at + 2];
    spin[0] += mb * r - mc * q; spin[1] += mc * p - ma * r; spin[2] += ma * q - mb * p;
    inertia[0] -= ma * a; inertia[1] -= ma * b; inertia[2] -= ma * c;
    inertia[4] -= mb * b; inertia[5] -= mb * c; inertia[8] -= mc * c;
    const i = fitWeights[at], j = fitWeights[at + 1], k = fitWeights[at + 2];
    fit[0] += a * i; fit[1] += a * j; fit[2] += a * k;
    fit[3] += b * i; fit[4] += b * j; fit[5] += b * k;
    fit[6] += c * i; fit[7] += c * j; fit[8] += c * k;
  }
  inertia[3] = inertia[1]; inertia[6] = inertia[2]; inertia[7] = inertia[5];
}

/** Applies any edit but `reshape`. A force or a torque goes to `accelerations`, and everything else to `state`. */
export function applyEdit(
  model: BodyModel,
  mass: number,
  state: NodeState,
  edit: Edit,
  accelerations: Float64Array,
): void {
  const motion = measureMotion(model, state);
  const addRigid = (field: Float64Array, linear: v3.Numbers, angular: v3.Numbers): void => {
    for (let node = 0; node < model.nodeCount; node++) {
      v3.subtract(x, positionOf(model, state, node), motion.centre);
      v3.scatter(field, node, v3.addCross(v3.copy(v, linear), angular, x), 1);
    }
  };
  const perMoment = m3.invert(m3.mat3(), motion.inertia);
  const spin = motion.angularVelocity;
  const none = v3.vec3();
  const change = v3.vec3();
  if (edit.kind === EditKind.linearVelocity) {
    addRigid(state.velocities, v3.subtract(change, edit.value, motion.velocity), none);
  } else if (edit.kind === EditKind.angularVelocity) {
    addRigid(state.velocities, none, v3.subtract(change, edit.value, spin));
  } else if (edit.kind === EditKind.centre) {
    addRigid(state.displacements, v3.scale(change, motion.centre, -1), none);
  } else if (edit.kind === EditKind.orient) {
    const present = rotation.polar(matrix, motion.fit) ? matrix : m3.mat3(1);
    const wanted = rotation.fromVector(m3.mat3(), edit.value);
    turn(model, state, m3.multiplyTranspose(m3.mat3(), wanted, present), motion.centre, motion.velocity);
  } else if (edit.kind === EditKind.turn) {
    turn(model, state, rotation.fromVector(m3.mat3(), edit.value), none, motion.velocity);
  } else if (edit.kind === EditKind.damp) {
    v3.scale(spin, spin, edit.value[1] - 1);
    addRigid(state.velocities, v3.scale(change, motion.velocity, edit.value[0] - 1), spin);
  } else if (edit.kind === EditKind.angularImpulse || edit.kind === EditKind.torque) {
    m3.apply(change, perMoment, v3.scale(change, edit.value, 1 / mass));
    addRigid(edit.kind === EditKind.torque ? accelerations : state.velocities, none, change);
  } else {
    const field = edit.kind === EditKind.force ? accelerations : state.velocities;
    v3.scale(change, edit.value, 1 / mass);
    if (!edit.at) return addRigid(field, change, none);
    // The bump's own centre is not quite where the load acts, and a spin makes up the difference.
    const missed = v3.subtract(v3.vec3(), edit.at, addBump(model, state, field, edit.at, change));
    addRigid(field, none, m3.apply(missed, perMoment, v3.cross(missed, missed, change)));
  }
}

/** Adds a smooth bump about `at` whose mean over the body is `mean`, and returns the bump's centre. */
function addBump(model: BodyModel, state: NodeState, field: Float64Array, at: Vec3, mean: Vec3): Vec3 {
  const distances = model.nodeVolumes.map((_, node) =>
    v3.distance(positionOf(model, state, node - (node % model.nodesPerSite)), at),
  );
  const radius = distances.reduce((a, b) => Math.min(a, b)) + model.pokeRadius;
  const heights = distances.map((distance) => Math.max(1 - (distance / radius) ** 2, 0) ** 2);
  const total = heights.reduce((sum, height, node) => sum + height * model.nodeVolumes[node], 0);
  const centre = v3.vec3();
  heights.forEach((height, node) => {
    v3.scatter(field, node, mean, (height * model.volume) / total);
    v3.addScaled(centre, positionOf(model, state, node), (height * model.nodeVolumes[node]) / total);
  });
  return centre;
}

/** About `centre`. The body keeps its mean `velocity`. */
function turn(model: BodyModel, state: NodeState, change: Mat3, centre: Vec3, velocity: Vec3): void {
  for (let node = 0; node < model.nodeCount; node++) {
    v3.add(x, m3.apply(x, change, v3.subtract(x, positionOf(model, state, node), centre)), centre);
    v3.store(state.displacements, node, v3.gather(x, model.mesh.positions, node, -1));
    m3.apply(v, change, v3.subtract(v, v3.load(v, state.velocities, node), velocity));
    v3.store(state.velocities, node, v3.add(v, v, velocity));
  }
}
