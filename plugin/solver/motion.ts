/** A body taken as a whole, and the edits that need it. `shaders/lib/motion.wgsl` and `shaders/begin.wgsl` are twins. */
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

const [x, v, weights] = [v3.vec3(), v3.vec3(), v3.vec3()];
const matrix = m3.mat3();

function positionOf(model: BodyModel, { displacements }: NodeState, node: number): Vec3 {
  return v3.gather(v3.load(x, model.mesh.positions, node), displacements, node, 1);
}

export function measureMotion(model: BodyModel, state: NodeState): MeasuredMotion {
  const [centre, velocity, spin] = [v3.vec3(), v3.vec3(), v3.vec3()];
  const [min, minVelocity] = [v3.vec3().fill(Infinity), v3.vec3().fill(Infinity)];
  const [max, maxVelocity] = [v3.vec3().fill(-Infinity), v3.vec3().fill(-Infinity)];
  const [fit, inertia] = [m3.mat3(), m3.mat3()];
  for (let node = 0; node < model.nodeCount; node++) {
    const share = model.nodeVolumes[node] / model.volume;
    v3.addScaled(centre, positionOf(model, state, node), share);
    v3.addScaled(velocity, v3.load(v, state.velocities, node), share);
    for (let axis = 0; axis < 3 && node % model.nodesPerSite === 0; axis++) {
      min[axis] = Math.min(min[axis], x[axis] - model.padding);
      max[axis] = Math.max(max[axis], x[axis] + model.padding);
      minVelocity[axis] = Math.min(minVelocity[axis], v[axis]);
      maxVelocity[axis] = Math.max(maxVelocity[axis], v[axis]);
    }
  }
  for (let node = 0; node < model.nodeCount; node++) {
    const share = model.nodeVolumes[node] / model.volume;
    v3.subtract(x, positionOf(model, state, node), centre);
    v3.addCross(spin, x, v3.scale(v, v3.load(v, state.velocities, node), share));
    m3.addOuter(inertia, x, x, -share);
    m3.addOuter(fit, x, v3.load(weights, model.fitWeights, node), 1);
  }
  // The sites of a straight beam have no inertia about it, and the padding stands in for its section.
  m3.addIdentity(inertia, model.padding ** 2 - m3.trace(inertia));
  const angularVelocity = m3.apply(spin, m3.invert(matrix, inertia), spin);
  return { centre, velocity, angularVelocity, fit, inertia, min, max, minVelocity, maxVelocity };
}

/** Applies one edit. A force goes to `accelerations`, and everything else to `state`. */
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
  const none = v3.vec3();
  const change = v3.vec3();
  if (edit.kind === EditKind.linearVelocity) {
    addRigid(state.velocities, v3.subtract(change, edit.value, motion.velocity), none);
  } else if (edit.kind === EditKind.angularVelocity) {
    addRigid(state.velocities, none, v3.subtract(change, edit.value, motion.angularVelocity));
  } else if (edit.kind === EditKind.centre) {
    addRigid(state.displacements, v3.scale(change, motion.centre, -1), none);
  } else if (edit.kind === EditKind.orient) {
    orient(model, state, motion, edit.value);
  } else {
    const field = edit.kind === EditKind.force ? accelerations : state.velocities;
    v3.scale(change, edit.value, 1 / mass);
    if (!edit.at) return addRigid(field, change, none);
    // The bump's own centre is not quite where the load acts, and a spin makes up the difference.
    const missed = v3.subtract(v3.vec3(), edit.at, addBump(model, state, field, edit.at, change));
    addRigid(field, none, m3.apply(missed, m3.invert(matrix, motion.inertia), v3.cross(missed, missed, change)));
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

function orient(model: BodyModel, state: NodeState, { fit, centre, velocity }: Motion, turn: Vec3): void {
  const present = rotation.polar(matrix, fit) ? matrix : m3.mat3(1);
  const change = m3.multiplyTranspose(m3.mat3(), rotation.fromVector(m3.mat3(), turn), present);
  for (let node = 0; node < model.nodeCount; node++) {
    v3.add(x, m3.apply(x, change, v3.subtract(x, positionOf(model, state, node), centre)), centre);
    v3.store(state.displacements, node, v3.gather(x, model.mesh.positions, node, -1));
    m3.apply(v, change, v3.subtract(v, v3.load(v, state.velocities, node), velocity));
    v3.store(state.velocities, node, v3.add(v, v, velocity));
  }
}
