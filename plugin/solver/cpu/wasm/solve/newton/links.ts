// Contacts and rows alike, as Newton's method sees them.
import { Contact } from "../../assemble/contact";
import { Entry, Link, Probes } from "../../assemble/link";
import { Row } from "../../assemble/row";
import * as m3 from "../../math/mat3";
import { Mat3 } from "../../math/mat3";
import { clamp } from "../../math/scalar";
import * as v3 from "../../math/vec3";
import { List, statics } from "../../memory";
import { Tuning } from "../../shared";
import { RESIDUAL, STEP } from "../../state/body";
import { SoftBody } from "../../state/soft-body";

const trial = statics.doubles(6);
const forces = statics.doubles(6);
const block = m3.mat3();
const half = m3.mat3();

function gradientOf(link: Link, values: Probes): Probes {
  if (link.isRow) changetype<Row>(link).gradient(forces, values);
  else v3.clear(changetype<Contact>(link).law.gradient(forces, values).from(3));
  return forces;
}

/** At its `values`. Adds its force to the bodies' residual. */
export function linearise(link: Link, wasWholeStep: bool): void {
  if (link.isRow) changetype<Row>(link).linearise(wasWholeStep);
  else {
    const contact = changetype<Contact>(link);
    contact.normalForce = contact.law.normalForce(contact.law.depth(link.values));
    contact.law.linearise(contact.matrix, link.values);
    link.isActive = m3.trace(contact.matrix) > 0;
    if (!link.isActive) return;
  }
  gradientOf(link, link.values);
  for (let at = 0; at < 6; at++) forces[at] = -forces[at];
  link.scatter(RESIDUAL, forces);
}

/** The matrix times a change of the probes. The next call writes over it. */
export function multiply(link: Link, changes: Probes, isCurved: bool): Probes {
  if (link.isRow) changetype<Row>(link).multiply(forces, changes, isCurved);
  else m3.apply(forces, changetype<Contact>(link).matrix, changes);
  return forces;
}

/** The block of the Gauss–Newton matrix between two probes. */
export function stiffnessOf(link: Link, probe: i32, other: i32): Mat3 {
  return link.isRow ? changetype<Row>(link).stiffness(probe, other) : changetype<Contact>(link).matrix;
}

/** Jᵀ·K·J for one entry's node. The next call writes over it. */
export function blockOf(link: Link, entry: Entry): Mat3 {
  const K = stiffnessOf(link, entry.probe, entry.probe);
  if (!entry.arm) return m3.scale(block, K, entry.weight * entry.weight);
  m3.clear(half);
  m3.clear(block);
  for (let row = 0; row < 3; row++) entry.addLoad(v3.at(half, row), v3.at(K, row));
  for (let column = 0; column < 3; column++)
    entry.addLoad(v3.at(block, column), v3.set(trial, half[column], half[3 + column], half[6 + column]));
  return block;
}

/** The potential's slope at `length` along Newton's direction. */
export function slopeOf(link: Link, length: f64): f64 {
  for (let at = 0; at < 6; at++) trial[at] = link.values[at] + length * link.changes[at];
  if (!link.isRow) {
    const law = changetype<Contact>(link).law;
    if (law.frictionLoad === 0 && law.depth(trial) <= 0) return 0;
  }
  gradientOf(link, trial);
  return v3.dot(forces, link.changes) + v3.dot(forces.from(3), link.changes.from(3));
}

/** The normal force after a further relative motion, by the last linearisation. It may be negative. */
function forceAfter(contact: Contact, motion: Probes): f64 {
  return contact.normalForce - v3.dot(contact.law.normal, m3.apply(forces, contact.matrix, motion));
}

/**
 * Moves the friction caps of one body's contacts a share of the way to their normal forces, and then scales them to the
 * sum that the linear solve expected. The forces themselves overshoot that whenever a contact opens or closes.
 */
export function updateCaps(contacts: List<Contact>, body: SoftBody, share: f64): void {
  const first = body.firstContact;
  const end = body.endContact;
  let expected: f64 = 0;
  let caps: f64 = 0;
  for (let index = first; index < end; index++) {
    const contact = contacts[index];
    const law = contact.law;
    expected += forceAfter(contact, contact.changes);
    law.frictionLoad += share * (law.normalForce(law.depth(contact.values)) - law.frictionLoad);
    caps += law.frictionLoad;
  }
  const scale = (body.capFactor * max(expected, 0)) / caps;
  for (let index = first; caps > 0 && index < end; index++) contacts[index].law.frictionLoad *= scale;
}

/**
 * A stiff body's linear solve misses the sum of its normal forces by some per cent, and by the same in each step of a
 * slide. So the next step's caps make up for what this one's missed.
 */
export function correctCaps(contacts: List<Contact>, body: SoftBody): void {
  let acted: f64 = 0;
  let caps: f64 = 0;
  for (let index = body.firstContact; index < body.endContact; index++) {
    acted += contacts[index].acted;
    caps += contacts[index].law.frictionLoad;
  }
  const factor = caps > 0 && isFinite(acted) ? (body.capFactor * acted) / caps : 1;
  body.capFactor = clamp(factor, 1 - Tuning.CAP_CORRECTION, 1 + Tuning.CAP_CORRECTION);
}

/** The bodies move rigidly after the last linearisation, to balance their momentum, and a stiff contact feels that. */
export function settle(contact: Contact): void {
  v3.subtract(trial, v3.add(trial, contact.gather(trial, STEP), contact.base), contact.values);
  contact.acted = forceAfter(contact, trial);
  v3.scale(contact.force, contact.law.gradient(forces, contact.values), -1);
  contact.law.rewind(contact.values);
}
