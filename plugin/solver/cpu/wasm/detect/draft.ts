// The contact that is being made. It is kept only if it may touch, and then takes up its history.
import { Contact } from "../assemble/contact";
import { ContactLaw } from "../assemble/contact-law";
import { Entry, Link, PROBE_VALUES } from "../assemble/link";
import { clamp, square } from "../math/scalar";
import * as v3 from "../math/vec3";
import { Vec3 } from "../math/vec3";
import { scratch, statics } from "../memory";
import { ContactTuning, Pair, SheetTuning, Sparse } from "../shared";
import { Body } from "../state/body";
import { lookUp } from "../state/handles";
import { Island } from "../state/island";
import { SoftBody } from "../state/soft-body";
import { variantOf } from "./pair-variant";
import { excusedOverlap } from "./pose-overlap";
import { Sample } from "./sample";
import { isSnag } from "./snags";

/** A contact joins two elements at most, and this is room for the nodes of any two. */
const MOST_ENTRIES = 128;

export const point = v3.vec3();
export const normal = v3.vec3();
/** See `Contact.anchor`. */
export const anchor = v3.vec3();
export const draft = statics.make<Link>();
draft.entries = changetype<Entry>(statics.take(MOST_ENTRIES * offsetof<Entry>()));
draft.setProbes(statics.doubles(PROBE_VALUES));
let ownCount = 0;

export function marginOf(body: SoftBody): f64 {
  return body.model.margin;
}

export function open(): void {
  draft.entryCount = 0;
  v3.clear(draft.base);
}

/** The entries so far are of the body that is searching. */
export function turnToFarSide(): void {
  ownCount = draft.entryCount;
}

export function addEntry(body: Body, node: i32, weight: f64, arm: Vec3 | null): void {
  draft.entries[draft.entryCount++].set(body, node, 0, weight, arm);
}

/** Adds a point of a surface, with one entry for each node however many of the points share it. */
export function addPoint(body: SoftBody, index: i32, weight: f64): void {
  addStencil(body, body.model.surface.stencils, index, weight);
}

export function addSample(body: SoftBody, sample: Sample, sign: f64): void {
  addStencils(body, body.model.surface.stencils, sample, sign);
}

/** A beam's crease acts from near the beam's axis, or the beam would twist it out of the way and pass. */
export function addCreaseSample(body: SoftBody, sample: Sample, sign: f64): void {
  const surface = body.model.surface;
  const thin = body.model.thin;
  addStencils(body, thin && thin.isBeam ? surface.insetStencils : surface.stencils, sample, sign);
}

function addStencils(body: SoftBody, stencils: Sparse | null, sample: Sample, sign: f64): void {
  for (let place = 0; place < sample.count; place++)
    addStencil(body, stencils, sample.nodes[place], sign * sample.weights[place]);
}

function addStencil(body: SoftBody, stencils: Sparse | null, index: i32, weight: f64): void {
  if (!stencils) return addEntry(body, index, weight, null);
  for (let term = stencils.starts[index]; term < stencils.starts[index + 1]; term++) {
    const node = stencils.items[term];
    let place = 0;
    while (place < draft.entryCount && (draft.entries[place].node !== node || draft.entries[place].body !== body))
      place++;
    if (place === draft.entryCount) addEntry(body, node, 0, null);
    draft.entries[place].weight += weight * stencils.values[term];
  }
}

/**
 * Keeps the contact, with `normal` and at `point`, unless it is expected to stay clear. `gap` leaves out the body's skin.
 * One that `releases` undoes an overlap that it finds. A point that wanders over a face would drive the body by that.
 */
export function close(
  island: Island,
  body: SoftBody,
  pair: Pair,
  candidate: i32,
  gap: f64,
  area: f64,
  radius: f64,
  releases: bool = true,
): void {
  gap -= body.model.skin;
  if (pair.modulus > 0) gap += excusedOverlap(draft, normal, gap, body.model.spacing);
  draft.measure();
  const closing = -v3.dot(normal, draft.values);
  if (gap - max(closing, 0) > marginOf(body)) return;
  if (isSnag(draft, body, pair)) return;
  const h = island.step.h;
  const contact = copyDraft();
  const law = contact.law;
  const past = body.history.find(pair.id, candidate);
  const variant = variantOf(body, pair, contact);
  contact.pair = pair;
  contact.candidate = candidate;
  if (past) {
    law.frictionLoad = contact.pastNormalForce = past.normalForce;
    contact.pastApproach = past.approach;
    contact.wasRebounding = past.isRebounding;
    contact.wasTouching = past.isTouching;
    v3.copy(contact.force, past.force);
    v3.reject(law.shear, past.shear, normal);
    v3.copy(law.slip, past.slip);
  }
  const far = lookUp<SoftBody | null>(pair.soft);
  const isFixed = pair.collider !== null && pair.collider!.rigid === 0;
  // A sheet folds round what it lands on, so one contact stops only a strip of it. Stiffer ones cost many iterations.
  const stopped = pair.mass * (body.model.sheet && isFixed ? min(sqrt(area / pair.area), 1) : 1);
  // It may take over from the body's most loaded contact, or have to stop the pair.
  let greatestLoad = max(body.heaviestLoad, (stopped * (closing - max(gap, 0))) / (h * h));
  if (far && far.model.sheet && body.model.sheet)
    greatestLoad = (SheetTuning.LAYER_STIFFNESS * pair.mass * area * pair.give) / (pair.area * h * h);
  const borneMass = pair.give > 0 ? law.frictionLoad / ContactTuning.LOAD_GRAVITY : 0;
  law.configure(variant, area, radius, greatestLoad, borneMass, h);
  const sunk = min(past ? past.depth : 0, pair.give > 0 ? law.depthUnder(law.frictionLoad) : Infinity);
  // Only the overlap that the spring had earned pushes back at once. The rest is let go slowly.
  const ease = releases ? max(1 - law.frictionLoad / (ContactTuning.RELEASE_ACCELERATION * pair.mass), 0) : 0;
  const bearable = far ? law.depthUnder(max(pair.releasePressure * area - law.frictionLoad, 0)) : Infinity;
  const earned = max(sunk, 0) + min(ease * ContactTuning.RELEASE_RATE * body.model.spacing * h, bearable);
  // The guess gives the mean speed over the step, which a falling body has halfway along.
  const weight = isFixed ? -v3.dot(body.input.gravity, normal) : 0;
  const gained = body.falling * weight * (2 * clamp(gap, 0, max(closing, 0)) - closing);
  contact.approach = closing > 0 ? sqrt(max(square(closing / h) + gained, 0)) : 0;
  const owed = min(pair.rebound * contact.pastApproach, contact.pastApproach - ContactTuning.REBOUND_SPEED);
  // A corner or a rope gives way far more than the whole body would, and what it has stored it gives back by itself.
  const stored = max(body.energy + (far ? far.energy : 0), 0);
  const rebound = owed > 0 ? sqrt(max(square(owed) - (2 * stored) / pair.mass, 0)) : 0;
  const fall = rebound > 0 ? (contact.wasRebounding ? 2 : 1) * h * max(weight, 0) : 0;
  law.gap = (contact.wasRebounding ? -past!.depth : max(gap, -earned)) - h * max(rebound - fall, 0);
  contact.withheld = law.gap - gap;
  law.blendFriction(variant, contact.values, h);
  island.contacts.push(contact);
}

function copyDraft(): Contact {
  const contact = scratch.make<Contact>();
  const room = scratch.doubles(PROBE_VALUES + 9);
  contact.setProbes(room);
  contact.point = v3.copy(room.from(PROBE_VALUES), point);
  contact.force = contact.point.from(3);
  contact.anchor = v3.copy(contact.point.from(6), anchor);
  v3.copy(contact.base, draft.base);
  v3.copy(contact.values, draft.values);
  contact.law = ContactLaw.create(scratch);
  v3.copy(contact.law.normal, normal);
  contact.ownCount = ownCount;
  contact.entryCount = draft.entryCount;
  contact.entries = changetype<Entry>(scratch.take(offsetof<Entry>() * usize(draft.entryCount)));
  for (let index = 0; index < draft.entryCount; index++) {
    const entry = draft.entries[index];
    const arm = entry.arm;
    contact.entries[index].set(entry.body, entry.node, 0, entry.weight, arm ? v3.copy(scratch.doubles(3), arm) : null);
  }
  return contact;
}
