// The step's first stage for a soft body: where inertia and gravity would take it, and the solver's first guess.
import { addFields } from "../assemble/loads";
import { Makeup } from "../assemble/makeup";
import { NodeFrames } from "../assemble/node-frames";
import { Plasticity } from "../assemble/plasticity";
import { gradientAt } from "../assemble/points";
import { dampSway } from "../assemble/sheet/sway";
import { addAffine } from "../math/field";
import * as m3 from "../math/mat3";
import * as rotation from "../math/rotation";
import * as v3 from "../math/vec3";
import { Doubles, scratch } from "../memory";
import { SoftStep, Step, Tuning } from "../shared";
import { lookUp } from "../state/handles";
import { Pinning, SoftBody } from "../state/soft-body";
import { applyEdits } from "./edits";
import { isLeftFolded } from "./folds";
import { meanOf } from "./motion";
import { predict, rescaleHistory } from "./recurrence";
import { guessByTargets, takeTargets } from "./targets";

const value = v3.vec3();
const turn = v3.vec3();
const mean = v3.vec3();
const R = m3.mat3();
const swing = m3.mat3();

export function beginSoft(body: SoftBody, input: SoftStep, step: Step, hasRows: bool): void {
  const fall = step.implicitStep * step.implicitStep;
  takeInput(body, input, step.h);
  body.inertia = input.density / fall;
  body.massTerm = body.inertia * body.model.volume;
  const accelerations = body.spare;
  const targets = input.targets;
  applyEdits(body, input, accelerations, step.h);
  if (targets) takeTargets(body, targets);
  if (input.historyScale !== 1) rescaleHistory(body, input.historyScale);
  if (body.isFresh) assumeFreeFall(body, step.previous);
  predict(body, step, step.implicitStep);
  addFields(accelerations, input, body, step.h);
  if (body.model.sheet) dampSway(accelerations, body, input.sheetModuli!.swayDamping);
  for (let node = 0; node < body.nodeCount; node++)
    v3.addScaled(v3.at(body.predicted, node), v3.add(value, input.gravity, v3.at(accelerations, node)), fall);
  m3.scale(body.inertiaTerm, body.inertiaTensor, body.massTerm);
  v3.addScaled(v3.copy(body.endCentre, body.motion.centre), body.motion.velocity, step.h);
  extrapolate(body, step);
  if (targets) guessByTargets(body, targets);
  if (!body.model.sheet) survey(body, step.h, hasRows);
}

export function takeInput(body: SoftBody, input: SoftStep, h: f64): void {
  const pinning = lookUp<Pinning>(input.pinning);
  body.input = input;
  body.pinning = pinning;
  body.pinnedNodes = pinning.nodes;
  body.pinnedCount = pinning.count;
  body.spare = scratch.doubles(body.size);
  body.isUntangling = false;
  body.posed = null;
  body.makeup = Makeup.create(input, h);
  if (input.material.yieldStress === Infinity) body.mend();
  else body.plasticity = Plasticity.create(body.obtainPlasticStates(), body.model);
  body.viscousMu = input.material.viscousMu / h;
  body.viscousLambda = input.material.viscousLambda / h;
  body.mu = input.material.mu + body.viscousMu;
  body.lambda = input.material.lambda + body.viscousLambda;
  body.coarse.age++;
}

function assumeFreeFall(body: SoftBody, time: f64): void {
  for (let node = 0; node < body.nodeCount; node++)
    v3.scale(v3.at(body.lags, node), v3.scale(v3.at(body.velocityChanges, node), body.input.gravity, time), -time / 2);
  body.falling = 1;
  body.isFresh = false;
}

/** Nodes keep their velocity, bent along the body's spin. Keeping their acceleration would amplify the solver's error. */
function extrapolate(body: SoftBody, step: Step): void {
  const h = step.h;
  const motion = body.motion;
  // A beam or a shell that went on as it is whipping would be torn apart, and the solve would not find its way back.
  const isWild =
    body.model.thin !== null && h * v3.distance(motion.minVelocity, motion.maxVelocity) > body.model.radius;
  for (let at = 0; at < body.size; at++) body.step[at] = h * (isWild ? motion.velocity[at % 3] : body.velocities[at]);
  if (body.pinnedCount === 0) {
    v3.scale(mean, body.input.gravity, body.falling * h * h * (step.carry > 0 ? 0.5 : 1));
    rotation.fromVector(swing, v3.scale(turn, motion.angularVelocity, h));
    m3.addCrossing(m3.addIdentity(swing, -1), turn, isWild ? 0 : -1);
    addAffine(body.step, body.positions, body.motion.centre, swing, mean, body.nodeCount);
  }
  for (let index = 0; index < body.pinnedCount; index++) {
    const node = body.pinnedNodes[index];
    const move = body.input.pinMoves[body.pinning.record.groups[node] - 1];
    v3.add(v3.at(body.step, node), m3.apply(value, move.linear, v3.at(body.positions, node)), move.offset);
  }
  if (body.model.thin) limitSwings(body);
}

/** A slope's point that went straight on for long would stretch its lever, and not turn it. */
function limitSwings(body: SoftBody): void {
  const rest = body.model.positions;
  for (let node = 0; node < body.nodeCount; node++) {
    const site = node - (node % body.model.nodesPerSite);
    if (node === site || body.pinning.record.groups[node] > 0) continue;
    const reach = Tuning.LARGEST_TURN * v3.distance(v3.at(rest, node), v3.at(rest, site));
    const size = v3.length(v3.subtract(value, v3.at(body.step, node), v3.at(body.step, site)));
    if (size > reach) v3.addScaled(v3.at(body.step, node), value, reach / size - 1);
  }
}

/** Finds how the nodes of a solid have turned, and whether the body is knotted. */
function survey(body: SoftBody, h: f64, hasRows: bool): void {
  const model = body.model;
  const batches = body.batches;
  const material = body.input.material;
  const posed = body.posed;
  const frames = batches ? NodeFrames.create(body.nodeCount) : null;
  body.frames = frames;
  if (batches) body.startGradients = scratch.quads(9 * model.pointCount * batches.count);
  const inverted = frames
    ? frames.survey(body.startGradients, batches!, body.strainingDisplacements, body.strainingStep(), body.idleBatches)
    : invertedVolumeOf(body);
  const excess = body.energy / (Tuning.TANGLED_ENERGY * (material.lambda + 2 * material.mu));
  rotation.polar(R, body.motion.fit);
  const isKnotted = max(inverted / Tuning.TANGLED_SHARE, excess) > model.volume;
  if (isLeftFolded(body, h, hasRows) || (isKnotted && !isPressedDown(body))) untangle(body);
  if (frames) frames.orient(R, f64(body.nodeCount) / model.volume, posed ? posed.frames : null);
}

/** See `TANGLED_SHARE`. A body that has taken no step has no energy yet. */
function isPressedDown(body: SoftBody): bool {
  const weight = body.input.density * body.model.volume * v3.length(body.input.gravity);
  return body.energy > 0 && body.energy < max(weight, body.history.totalLoad()) * body.model.radius;
}

/** As `NodeFrames.survey`, for a beam or a shell. */
function invertedVolumeOf(body: SoftBody): f64 {
  const model = body.model;
  let inverted: f64 = 0;
  for (let point = 0; point < model.weightsLength; point++) {
    gradientAt(swing, model, model.gradients, point / model.pointCount, point, body.displacements);
    const J = m3.determinant(m3.addIdentity(swing, 1));
    if (J < 0) inverted += J < Tuning.TANGLED_VOLUME ? Infinity : model.volumeWeights[point];
  }
  return inverted;
}

/** Aims the step at the targets, or at the rest shape turned by R. Links still hold, and the velocity is taken back out. */
function untangle(body: SoftBody): void {
  const rest = body.model.positions;
  const frames = body.frames;
  const targets = body.input.targets;
  body.isUntangling = true;
  // Viscosity would hold a knot together.
  body.viscousMu = body.viscousLambda = 0;
  body.makeup.viscousStep = Infinity;
  // So would a dent.
  body.mend();
  if (frames) frames.clear();
  if (body.pinnedCount > 0) v3.clear(body.endCentre);
  for (let index = 0; index < body.pinnedCount; index++) {
    const node = body.pinnedNodes[index];
    v3.subtract(value, v3.at(body.positions, node), m3.apply(value, R, v3.at(rest, node)));
    v3.addScaled(body.endCentre, v3.add(value, value, v3.at(body.step, node)), 1 / f64(body.pinnedCount));
  }
  for (let node = 0; node < body.nodeCount; node++) {
    if (targets) v3.copy(value, v3.at(targets.positions, node));
    else v3.add(value, m3.apply(value, R, v3.at(rest, node)), body.endCentre);
    v3.subtract(v3.at(body.predicted, node), value, v3.at(body.positions, node));
    if (body.pinning.record.groups[node] === 0) v3.copy(v3.at(body.step, node), v3.at(body.predicted, node));
  }
}

/**
 * Trades the first guess of a solid for a rigid motion, or that of its targets, if that costs far less energy, and says
 * whether it did. Call it when the guess has been evaluated. `startEnergy` is the elastic energy that the body came with.
 */
export function preferRigidGuess(body: SoftBody, startEnergy: f64, h: f64): bool {
  if (body.energy <= startEnergy || body.isUntangling) return false;
  const targets = body.input.targets;
  const rigidStep = targets ? targets.moves : rigidStepOf(body, h);
  let excess: f64 = 0;
  for (let node = 0; node < body.nodeCount; node++)
    excess += body.model.massDiagonal[node] * v3.squaredDistance(v3.at(rigidStep, node), v3.at(body.step, node));
  if (body.energy <= 2 * (startEnergy + body.inertia * excess)) return false;
  for (let index = 0; index < body.input.pinMoves.length; index++)
    if (v3.length(body.input.pinMoves[index].offset) > 0) return false;
  for (let node = 0; node < body.nodeCount; node++)
    if (body.pinning.record.groups[node] === 0) v3.copy(v3.at(body.step, node), v3.at(rigidStep, node));
  return true;
}

function rigidStepOf(body: SoftBody, h: f64): Doubles {
  const isFree = body.pinnedCount === 0;
  if (isFree) meanOf(mean, body.model, body.step);
  else v3.clear(mean);
  m3.addIdentity(rotation.fromVector(swing, v3.scale(turn, body.motion.angularVelocity, isFree ? h : 0)), -1);
  const step = body.spare;
  step.clear(body.size);
  addAffine(step, body.positions, body.motion.centre, swing, mean, body.nodeCount);
  return step;
}
