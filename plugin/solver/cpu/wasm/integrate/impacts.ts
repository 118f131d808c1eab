// Which bodies the step found in an impact that was too brief for it. See `setImpact` in contact/law.ts.
import { Link } from "../assemble/link";
import * as m3 from "../math/mat3";
import { clamp } from "../math/scalar";
import * as v3 from "../math/vec3";
import { Vec3 } from "../math/vec3";
import { Doubles } from "../memory";
import { ContactTuning } from "../shared";
import { Body } from "../state/body";
import { Island } from "../state/island";
import { RigidBody } from "../state/rigid-body";
import { SoftBody } from "../state/soft-body";
import { velocityChange } from "./recurrence";

const velocity = v3.vec3();
const added = v3.vec3();
const momentum = v3.vec3();

/** By the bodies' places. Bodies that act on each other share the largest, or they would not keep their momentum. */
export function findAbsorptions(out: Doubles, island: Island): void {
  const contacts = island.contacts;
  const rows = island.rows;
  let isSpreading = markPairs(out, island);
  for (let index = 0; index < rows.length; index++)
    if (rows[index].isInImpact && raise(out, rows[index], 1)) isSpreading = true;
  while (isSpreading) {
    isSpreading = false;
    for (let index = 0; index < rows.length; index++) if (raise(out, rows[index], 0)) isSpreading = true;
    for (let index = 0; index < contacts.length; index++) {
      const contact = contacts[index];
      if (contact.normalForce + contact.pastNormalForce > 0 && raise(out, contact, 0)) isSpreading = true;
    }
  }
  const share = harmlessShare(out, island);
  for (let index = 0; index < island.bodies.length; index++) out[index] *= share;
}

/**
 * Absorbing gives a body its mean velocity over the step. If it is still being slowed, that is faster than it now goes,
 * and it would not pay for what it has pressed in. This is the most of the absorptions that adds no kinetic energy.
 * A sheet is left out: its own flapping would outweigh its impacts, and it would catch on corners without them.
 */
function harmlessShare(absorptions: Doubles, island: Island): f64 {
  const step = island.step;
  let along: f64 = 0;
  let own: f64 = 0;
  for (let index = 0; index < island.bodies.length; index++) {
    const body = island.bodies[index];
    if (!body.isRigid && changetype<SoftBody>(body).model.sheet) continue;
    const gain = body.isRigid ? step.rigidStep : step.implicitStep;
    for (let node = 0; absorptions[index] > 0 && node < body.nodeCount; node++) {
      for (let axis = 0, at = 3 * node; axis < 3; axis++, at++) {
        const change = velocityChange(body, step, gain, at);
        velocity[axis] = body.velocities[at] + change;
        added[axis] = step.carry * body.lags[at] + (step.implicitStep - step.h) * change;
      }
      if (body.isRigid) v3.add(velocity, velocity, v3.at(changetype<RigidBody>(body).input.endVelocity, node));
      momentumOf(momentum, body, node, v3.scale(added, added, absorptions[index] / step.h));
      along += v3.dot(momentum, velocity);
      own += v3.dot(momentum, added);
    }
  }
  return own > 0 ? clamp((-2 * along) / own, 0, 1) : 1;
}

/** A soft body's mass is taken to be its diagonal. */
function momentumOf(out: Vec3, body: Body, node: i32, speed: Vec3): Vec3 {
  const soft = changetype<SoftBody>(body);
  if (!body.isRigid) return v3.scale(out, speed, soft.input.density * soft.model.massDiagonal[node]);
  const input = changetype<RigidBody>(body).input;
  return node === 0 ? v3.scale(out, speed, input.mass) : m3.apply(out, input.inertia, speed);
}

/** Returns whether any pair is in an impact. */
function markPairs(out: Doubles, island: Island): bool {
  const contacts = island.contacts;
  let isAny = false;
  for (let index = 0; index < contacts.length;) {
    const first = contacts[index];
    const pair = first.pair;
    let now: f64 = 0;
    let before: f64 = 0;
    let approach: f64 = 0;
    for (; index < contacts.length && contacts[index].pair === pair; index++) {
      now += contacts[index].normalForce;
      before += contacts[index].pastNormalForce;
      approach += contacts[index].pastApproach;
    }
    const least = ContactTuning.IMPACT_CHANGE * max(now, before) + ContactTuning.IMPACT_ACCELERATION * pair.mass;
    if ((approach > 0 || abs(now - before) > least) && raise(out, first, pair.absorption)) isAny = true;
  }
  return isAny;
}

/** Gives each of a link's bodies the largest that any has, and at least `least`. Returns whether that changed one. */
function raise(absorptions: Doubles, link: Link, least: f64): bool {
  let largest = least;
  let smallest: f64 = Infinity;
  for (let index = 0; index < link.entryCount; index++) {
    largest = max(largest, absorptions[link.entries[index].body.index]);
    smallest = min(smallest, absorptions[link.entries[index].body.index]);
  }
  if (!(smallest < largest)) return false;
  for (let index = 0; index < link.entryCount; index++) absorptions[link.entries[index].body.index] = largest;
  return true;
}
