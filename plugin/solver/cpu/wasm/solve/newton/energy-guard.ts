// A solve that reaches its ceiling far from an answer can leave an island with more energy than it came with. Its step is
// then taken back towards standing still, until it does not.
import { Contact } from "../../assemble/contact";
import { Row } from "../../assemble/row";
import { meanOf } from "../../integrate/motion";
import { velocityChange } from "../../integrate/recurrence";
import { combine, dot, multiplySparse } from "../../math/field";
import * as m3 from "../../math/mat3";
import * as v3 from "../../math/vec3";
import { Vec3 } from "../../math/vec3";
import { Doubles, scratch, Span, statics } from "../../memory";
import { EditKind, Tuning } from "../../shared";
import { Island } from "../../state/island";
import { RigidBody } from "../../state/rigid-body";
import { SoftBody } from "../../state/soft-body";
import { System } from "./system";

const mean = v3.vec3();
const drift = v3.vec3();
const twist = statics.doubles(6);

/**
 * Being led back to its shape gives a body no speed, but it would fling another that it touches or holds. So would a row
 * on a rigid body that the step turns far, since it takes that turn to be a straight move.
 */
export function mayFlingOthers(island: Island): bool {
  for (let index = 0; index < island.softs.length; index++)
    if (island.softs[index].isUntangling) return island.bodies.length > 1;
  for (let index = 0; island.rows.length > 0 && index < island.rigids.length; index++)
    if (v3.length(island.rigids[index].step.from(3)) > Tuning.LARGEST_TURN) return true;
  return false;
}

export function guardEnergy(system: System): void {
  const island = system.island;
  const bodies = island.bodies;
  if (isDriven(island)) return;
  findDrift(island);
  const found = scratch.span<Doubles>(bodies.length);
  for (let index = 0; index < bodies.length; index++) {
    found[index] = scratch.doubles(bodies[index].size);
    found[index].copy(bodies[index].step, bodies[index].size);
  }
  moveTo(system, found, 0);
  const allowed = startEnergyOf(island);
  let share: f64 = 1;
  for (let left = i32(Tuning.GUARD_HALVINGS); left >= 0; left--) {
    moveTo(system, found, share);
    if (endEnergyOf(island) <= allowed) break;
    share = left > 0 ? share / 2 : 0;
  }
  if (share === 1) return;
  if (share === 0) moveTo(system, found, 0);
  system.linearise(0, false);
}

/** Whether anything but gravity, Havok and the rows may do work on the island. */
function isDriven(island: Island): bool {
  for (let index = 0; index < island.contacts.length; index++) if (isOnMovingShape(island.contacts[index])) return true;
  for (let index = 0; index < island.softs.length; index++) {
    const body = island.softs[index];
    const input = body.input;
    if (body.hasLoads || input.targets) return true;
    for (let edit = 0; edit < input.edits.length; edit++)
      if (input.edits[edit].kind === EditKind.force || input.edits[edit].kind === EditKind.torque) return true;
    for (let pin = 0; pin < body.pinnedCount; pin++)
      if (v3.length(v3.at(body.step, body.pinnedNodes[pin])) > 0) return true;
  }
  return false;
}

function isOnMovingShape(contact: Contact): bool {
  return contact.ownCount === contact.entryCount && v3.length(contact.base) > 0;
}

/** Standing still is to move with the island's centre of mass, which keeps its momentum, unless the world holds it. */
function findDrift(island: Island): Vec3 {
  let massTerm: f64 = 0;
  v3.clear(drift);
  for (let index = 0; index < island.contacts.length; index++) {
    const contact = island.contacts[index];
    if (contact.ownCount === contact.entryCount && contact.pair.modulus > 0) return drift;
  }
  for (let index = 0; index < island.rows.length; index++) if (isOnOneBody(island.rows[index])) return drift;
  for (let index = 0; index < island.softs.length; index++) {
    const body = island.softs[index];
    if (body.pinnedCount > 0) return v3.clear(drift);
    v3.addScaled(drift, meanOf(mean, body.model, body.predicted), body.massTerm);
    massTerm += body.massTerm;
  }
  for (let index = 0; index < island.rigids.length; index++) {
    const body = island.rigids[index];
    v3.addScaled(drift, v3.add(mean, body.predicted, body.input.travel), body.massTerm);
    massTerm += body.massTerm;
  }
  return v3.scale(drift, drift, 1 / massTerm);
}

function isOnOneBody(row: Row): bool {
  for (let index = 1; index < row.entryCount; index++)
    if (row.entries[index].body !== row.entries[0].body) return false;
  return true;
}

function moveTo(system: System, found: Span<Doubles>, share: f64): void {
  const island = system.island;
  for (let index = 0; index < island.softs.length; index++) {
    const body = island.softs[index];
    for (let node = 0; node < body.nodeCount; node++) v3.scale(v3.at(body.step, node), drift, 1 - share);
    if (share > 0) combine(body.step, body.step, found[index], share, body.size);
  }
  for (let index = 0; index < island.rigids.length; index++) {
    const body = island.rigids[index];
    v3.scale(body.step, v3.subtract(mean, drift, body.input.travel), 1 - share);
    v3.scale(body.step.from(3), body.input.turn, share - 1);
    if (share > 0) combine(body.step, body.step, found[body.index], share, body.size);
  }
  // Only the step that was found ends with Newton's last move. Elsewhere that move's stretch would make a beam yield.
  system.evaluate(share === 1 ? 1 : 0);
  for (let index = 0; index < island.rows.length; index++) island.rows[index].measure();
}

/** Call it with the island standing still. What a motor or a moving anchor may put in is then its row's potential. */
function startEnergyOf(island: Island): f64 {
  let energy: f64 = 0;
  for (let index = 0; index < island.rows.length; index++)
    if (!holdsRigidBody(island.rows[index])) energy += island.rows[index].potential;
  for (let index = 0; index < island.softs.length; index++)
    energy += island.softs[index].energy + kineticEnergyOf(island.softs[index], island.softs[index].velocities);
  for (let index = 0; index < island.rigids.length; index++)
    energy += rigidEnergyOf(island, island.rigids[index], island.rigids[index].predicted);
  return energy;
}

/** Such a row is no spring and no motor. It is off its target only because a fast turn is taken to be a straight move. */
function holdsRigidBody(row: Row): bool {
  if (row.input.memory === 0 || row.input.relaxation > 0) return false;
  for (let index = 0; index < row.entryCount; index++) if (row.entries[index].body.isRigid) return true;
  return false;
}

function rowEnergyOf(island: Island): f64 {
  let energy: f64 = 0;
  for (let index = 0; index < island.rows.length; index++) energy += island.rows[index].potential;
  return energy;
}

/** At the end of a step in which it moves by `move` from Havok's copy. */
function rigidEnergyOf(island: Island, body: RigidBody, move: Doubles): f64 {
  const input = body.input;
  const step = island.step;
  for (let at = 0; at < 6; at++) {
    const change = step.carry * body.velocityChanges[at] + (move[at] - body.predicted[at]) / step.rigidStep;
    twist[at] = input.endVelocity[at] + body.velocities[at] + change;
  }
  const spinning = v3.dot(twist.from(3), m3.apply(mean, input.inertia, twist.from(3))) / 2;
  return spinning + input.mass * (v3.dot(twist, twist) / 2 - v3.dot(island.softs[0].input.gravity, move));
}

function kineticEnergyOf(body: SoftBody, velocities: Doubles): f64 {
  return dot(velocities, multiplySparse(body.product, body.model.mass, velocities, body.input.density), body.size) / 2;
}

/** With what gravity has given in the step taken out. */
function endEnergyOf(island: Island): f64 {
  const step = island.step;
  let energy = rowEnergyOf(island);
  for (let index = 0; index < island.rigids.length; index++)
    energy += rigidEnergyOf(island, island.rigids[index], island.rigids[index].step);
  for (let index = 0; index < island.softs.length; index++) {
    const body = island.softs[index];
    const velocities = body.spare;
    for (let at = 0; at < body.size; at++)
      velocities[at] = body.velocities[at] + velocityChange(body, step, step.implicitStep, at);
    // One that is being untangled keeps only the velocity of its centre.
    meanOf(mean, body.model, velocities);
    for (let node = 0; body.isUntangling && node < body.nodeCount; node++) v3.copy(v3.at(velocities, node), mean);
    const work =
      body.input.density * body.model.volume * v3.dot(body.input.gravity, meanOf(mean, body.model, body.step));
    energy += body.energy + kineticEnergyOf(body, velocities) - work;
  }
  return energy;
}
