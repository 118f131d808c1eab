import { FaceHit } from "../../contact/face-search";
import { lowestOnPatch } from "../../contact/patch";
import { findPlanes, planes } from "../../contact/planes";
import { ContactTuning } from "../../contact/settings";
import { shapeDistance } from "../../contact/shapes/distance";
import * as m3 from "../../math/mat3";
import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import type { ColliderPair, Feature, Pair, RigidStep, SoftPair, SoftStep } from "../step";
import { Field, type Body } from "./body";
import { Contact } from "./contact";
import type { SoftBody } from "./soft-body";

const [point, query, local, travel, arm, offset, turn, normal, apart] = Array.from({ length: 9 }, () => v3.vec3());
const hit = new FaceHit();
const oneNode = new Uint32Array(1);
const [heights, patchWeights] = [new Float64Array(6), new Float64Array(6)];
const WHOLE = [1];
const PATCH_MIDDLE = [0, 0, 0, 1 / 3, 1 / 3, 1 / 3];

/** Finds one body's contacts at the start of a step, and gives each the history that it had in the last. */
export class ContactList {
  public contacts: Contact[] = [];
  public count = 0;
  private previous: Contact[] = [];
  private previousCount = 0;
  private cursor = 0;
  private h = 0;

  public constructor(private readonly body: SoftBody) {}

  public detect(h: number, softOf: (input: SoftStep) => SoftBody, rigidOf: (input: RigidStep) => Body): void {
    [this.contacts, this.previous] = [this.previous, this.contacts];
    this.previousCount = this.count;
    this.count = this.cursor = 0;
    this.h = h;
    const { nodes, patches, pointCount } = this.body.model.surface;
    for (const pair of this.body.input.pairs) {
      if (pair.soft) {
        const other = softOf(pair.soft);
        for (const node of nodes) this.nodeAgainstFaces(pair, node, other);
      } else {
        const rigid = pair.rigid && rigidOf(pair.rigid);
        for (let node = 0; node < pointCount; node++) this.nodeAgainstShape(pair, node, rigid);
        for (let index = 0; index < patches.length; index++) this.patchAgainstShape(pair, index, rigid);
        for (const feature of pair.features) this.featureAgainstFaces(pair, feature, rigid);
      }
    }
  }

  /** The largest absorption among the pairs that the step found in an impact. */
  public get absorption(): number {
    let largest = 0;
    for (let first = 0, index = 0; first < this.count; first = index) {
      const { pair } = this.contacts[first];
      let [now, before, approach] = [0, 0, 0];
      for (; index < this.count && this.contacts[index].pair === pair; index++) {
        now += this.contacts[index].law.normalForce(this.contacts[index].values[0]);
        before += this.contacts[index].pastPressure;
        approach += this.contacts[index].pastApproach;
      }
      const least =
        ContactTuning.IMPACT_CHANGE * Math.max(now, before) + ContactTuning.IMPACT_ACCELERATION * pair.properties.mass;
      if (approach > 0 || Math.abs(now - before) > least) largest = Math.max(largest, pair.properties.absorption);
    }
    return largest;
  }

  /** Ends each contact's step, and reports the pairs that touch. */
  public finish(failed: boolean): number {
    if (failed) this.count = 0;
    let touching = 0;
    for (let first = 0, index = 0; first < this.count; first = index) {
      const { pair } = this.contacts[first];
      const touch = { point: v3.vec3(), normal: v3.vec3(), force: 0 };
      let total = 0;
      const wasTouching = this.wasTouching(first);
      for (; index < this.count && this.contacts[index].pair === pair; index++) {
        const contact = this.contacts[index];
        const { law, values } = contact;
        law.rewind(values[0]);
        law.pressure = law.normalForce(values[0]);
        contact.depth = law.depth(values[0]);
        if (wasTouching || law.pressure === 0) contact.approach = 0;
        if (contact.depth <= 0) continue;
        touching++;
        total += contact.depth;
        touch.force += law.pressure;
        v3.addScaled(touch.point, contact.point, contact.depth);
        v3.addScaled(touch.normal, law.normal, contact.depth);
      }
      v3.scale(touch.point, touch.point, 1 / total);
      v3.normalize(touch.normal, touch.normal);
      if (total > 0) pair.result = touch;
    }
    return touching;
  }

  /** Whether the pair whose contacts begin at `first` bore any force in the last step. */
  private wasTouching(first: number): boolean {
    const { contacts } = this;
    for (let index = first; index < this.count && contacts[index].pair === contacts[first].pair; index++)
      if (contacts[index].pastPressure > 0) return true;
    return false;
  }

  private get margin(): number {
    return ContactTuning.MARGIN * this.body.model.spacing;
  }

  private nodeAgainstShape(pair: ColliderPair, node: number, rigid: Body | undefined): void {
    oneNode[0] = node;
    this.sampleAgainstShape(pair, oneNode, WHOLE, node, rigid);
  }

  private patchAgainstShape(pair: ColliderPair, index: number, rigid: Body | undefined): void {
    const { body } = this;
    const { nodes, bulge } = body.model.surface.patches[index];
    this.sample(pair, nodes, PATCH_MIDDLE, rigid);
    const reach =
      v3.length(travel) + this.margin + v3.distance(point, v3.load(apart, body.surface.positions, nodes[0]));
    if (shapeDistance(pair.geometry.data, local[0], local[1], local[2], reach, normal) >= reach) return;
    m3.apply(normal, pair.rotation, normal);
    nodes.forEach(
      (node, place) =>
        (heights[place] = v3.dot(
          normal,
          v3.gather(v3.load(apart, body.surface.positions, node), body.surface.step, node, 1),
        )),
    );
    if (lowestOnPatch(patchWeights, heights, ContactTuning.DENT * bulge))
      this.sampleAgainstShape(pair, nodes, patchWeights, body.nodeCount + index, rigid);
  }

  /** Sets `point` and `query` to a weighted sum of nodes, and `local` and `travel` to its path in the shape's frame. */
  private sample(pair: ColliderPair, nodes: Uint32Array, weights: v3.Numbers, rigid: Body | undefined): void {
    const { positions, faces, step } = this.body.surface;
    for (const sum of [point, query, apart]) v3.set(sum, 0, 0, 0);
    for (let place = 0; place < nodes.length; place++) {
      v3.gather(point, positions, nodes[place], weights[place]);
      v3.gather(query, faces.inset, nodes[place], weights[place]);
      v3.gather(apart, step, nodes[place], weights[place]);
    }
    m3.applyTranspose(travel, pair.rotation, v3.subtract(travel, apart, shapeTravel(pair, point, rigid)));
    // The solver's copy of a dynamic body stands a little off Havok's, so the query moves the other way.
    v3.subtract(local, v3.subtract(local, query, rigidOffset(pair, point, rigid?.positions)), pair.position);
    m3.applyTranspose(local, pair.rotation, local);
  }

  private sampleAgainstShape(
    pair: ColliderPair,
    nodes: Uint32Array,
    weights: v3.Numbers,
    id: number,
    rigid: Body | undefined,
  ): void {
    const { body } = this;
    const { surface, spacing } = body.model;
    this.sample(pair, nodes, weights, rigid);
    m3.applyTranspose(apart, pair.rotation, v3.subtract(apart, point, query));
    const count = findPlanes(pair.geometry.data, local, apart, travel, this.margin + ContactTuning.INSET * spacing);
    for (let index = 0; index < count; index++) {
      const candidate = id * ContactTuning.PLANES_PER_NODE + index;
      m3.apply(normal, pair.rotation, planes[index].normal);
      let gap = planes[index].distance + v3.dot(normal, point) - v3.dot(normal, query);
      const past = this.pastOf(pair, candidate);
      if (index === 0 && past && past.depth > 0 && v3.dot(normal, past.law.normal) < -ContactTuning.SAME_PLANE) {
        // It has been pushed past the middle of something thin.
        v3.copy(normal, past.law.normal);
        gap = -past.depth;
      }
      const contact = this.open();
      for (let place = 0; place < nodes.length; place++) body.surface.addTo(contact, nodes[place], weights[place]);
      addShapeSide(contact, pair, rigid);
      this.close(contact, pair, candidate, gap, surface.areas[nodes[nodes.length - 1]], 0);
    }
  }

  private featureAgainstFaces(pair: ColliderPair, { index, centre, radius }: Feature, rigid: Body | undefined): void {
    const { body } = this;
    const { spacing, surface } = body.model;
    v3.add(query, centre, rigidOffset(pair, centre, rigid?.positions));
    const reach = radius + this.reachTo(shapeTravel(pair, centre, rigid), body);
    if (!isWithin(query, body, reach) || !body.surface.faces.find(hit, query, reach + spacing)) return;
    const height = v3.dot(hit.offset, hit.normal);
    // The inset of a beam is far narrower than the beam.
    const slant = body.model.thin ? height / 2 : 0;
    if (!hit.inside && overhang() > radius + slant + ContactTuning.FEATURE_OVERHANG * spacing) return;
    v3.scale(normal, radius > 0 && height > 0 ? v3.normalize(normal, hit.offset) : hit.normal, -1);
    const contact = this.open();
    v3.set(point, 0, 0, 0);
    body.surface.faces.lift(hit, query, body.surface.positions);
    addFace(contact, body, 1, point);
    addShapeSide(contact, pair, rigid);
    const gap = v3.dot(normal, point) - v3.dot(normal, query) - radius;
    this.close(
      contact,
      pair,
      (surface.pointCount + surface.patches.length) * ContactTuning.PLANES_PER_NODE + index,
      gap,
      // A corner can pass through a beam or a shell, so it is given the stiffness of the whole body.
      body.model.thin && radius === 0 ? body.model.contactArea : spacing * spacing,
      radius,
    );
  }

  private nodeAgainstFaces(pair: SoftPair, node: number, other: SoftBody): void {
    const { body } = this;
    const isSelf = other === body;
    const { spacing } = other.model;
    v3.subtract(apart, body.input.origin, other.input.origin);
    v3.gather(v3.copy(query, apart), body.surface.faces.inset, node, 1);
    let reach =
      this.reachTo(v3.load(travel, body.surface.step, node), other) +
      ContactTuning.INSET * (spacing + body.model.spacing);
    if (!isWithin(query, other, reach)) return;
    if (!isSelf && isWithin(query, other, 0)) reach += other.model.radius;
    v3.load(point, body.surface.positions, node);
    v3.normalize(local, v3.gather(v3.copy(local, point), body.surface.faces.inset, node, -1));
    if (!other.surface.faces.find(hit, query, reach, local, isSelf ? node : -1)) return;
    const height = v3.dot(hit.offset, hit.normal);
    // Any deeper in a beam or a shell is its far side.
    if (isSelf && height < (body.model.thin ? 0 : -this.margin)) return;
    if (isSelf || !hit.inside) {
      if (!isSelf && height < 0) return;
      if (overhang() > ContactTuning.NODE_OVERHANG * spacing + Math.abs(height) / 2) return;
    }
    v3.copy(normal, hit.normal);
    const contact = this.open();
    body.surface.addTo(contact, node, 1);
    addFace(contact, other, -1, v3.add(apart, apart, point));
    this.close(contact, pair, node, v3.dot(normal, apart), body.model.surface.areas[node] / 2, 0);
  }

  /** How far a point that moves by `motion` can be from any part of `target`, and still come near it in this step. */
  private reachTo(motion: Vec3, { motion: { minVelocity, maxVelocity } }: SoftBody): number {
    let square = 0;
    for (let axis = 0; axis < 3; axis++) {
      square += Math.max(motion[axis] - this.h * minVelocity[axis], this.h * maxVelocity[axis] - motion[axis]) ** 2;
    }
    return Math.sqrt(square) + this.margin;
  }

  private open(): Contact {
    const contact = (this.contacts[this.count] ??= new Contact());
    contact.entryCount = 0;
    v3.set(contact.base[0], 0, 0, 0);
    return contact;
  }

  /** Keeps the contact, with `normal` and at `point`, unless it is expected to stay clear. */
  private close(contact: Contact, pair: Pair, candidate: number, gap: number, area: number, radius: number): void {
    const { law } = contact;
    contact.measure(Field.step);
    if (gap + Math.min(v3.dot(normal, contact.values[0]), 0) > this.margin) return;
    const past = this.pastOf(pair, candidate);
    law.pressure = contact.pastPressure = past?.law.pressure ?? 0;
    law.configure(pair.properties, area, radius, this.h);
    const sunk = Math.min(past?.depth ?? 0, pair.properties.give > 0 && radius === 0 ? law.loadedDepth : Infinity);
    // Only the overlap that the spring had earned pushes back at once. The rest is let go slowly.
    const earned = Math.max(sunk, 0) + ContactTuning.RELEASE_RATE * this.body.model.spacing * this.h;
    contact.pastApproach = past?.approach ?? 0;
    law.gap = Math.max(gap, -earned) - this.h * reboundOf(pair, contact.pastApproach);
    const approach = -v3.dot(normal, contact.values[0]) / this.h;
    contact.approach = approach > ContactTuning.REBOUND_SPEED ? approach : 0;
    v3.copy(law.normal, normal);

    law.blendFriction(pair.properties, contact.values[0]);

    if (past) {
      v3.reject(law.shear, past.law.shear, normal);
      v3.copy(law.slip, past.law.slip);
    } else v3.copy(law.slip, v3.set(law.shear, 0, 0, 0));
    v3.copy(contact.point, point);
    contact.pair = pair;
    contact.candidate = candidate;
    this.count++;
  }

  /** Contacts are always found in the same order, so one pass through the last step's list serves them all. */
  private pastOf({ id }: Pair, candidate: number): Contact | undefined {
    for (; this.cursor < this.previousCount; this.cursor++) {
      const past = this.previous[this.cursor];
      const order = past.pair.id - id || past.candidate - candidate;
      if (order >= 0) return order === 0 ? past : undefined;
    }
    return undefined;
  }
}

function reboundOf({ properties }: Pair, approach: number): number {
  return Math.max(Math.min(properties.rebound * approach, approach - ContactTuning.REBOUND_SPEED), 0);
}

function isWithin(at: Vec3, { motion: { min, max } }: SoftBody, reach: number): boolean {
  for (let axis = 0; axis < 3; axis++) if (at[axis] < min[axis] - reach || at[axis] > max[axis] + reach) return false;
  return true;
}

function overhang(): number {
  return v3.length(v3.reject(offset, hit.offset, hit.normal));
}

/** What a translation and a turn of the solver's copy of a rigid body do at a point. */
function rigidOffset(pair: ColliderPair, at: Vec3, field: Float64Array | undefined): Vec3 {
  if (!field) return v3.set(offset, 0, 0, 0);
  return v3.addCross(v3.load(offset, field, 0), v3.load(turn, field, 1), v3.subtract(arm, at, pair.centre));
}

function shapeTravel(pair: ColliderPair, at: Vec3, rigid: Body | undefined): Vec3 {
  v3.add(travel, pair.travel, rigidOffset(pair, at, rigid?.step));
  return v3.addCross(travel, pair.turn, v3.subtract(arm, at, pair.centre));
}

function addShapeSide(contact: Contact, pair: ColliderPair, rigid: Body | undefined): void {
  v3.scale(contact.base[0], shapeTravel(pair, point, undefined), -1);
  if (!rigid) return;
  contact.addEntry(rigid, 0, 0, -1);
  contact.addEntry(rigid, 1, 0, 0, v3.gather(v3.subtract(arm, pair.centre, point), rigid.positions, 0, 1));
}

/** Adds the face that was hit to a contact, and its point to `sum`, both times `sign`. */
function addFace(contact: Contact, body: SoftBody, sign: number, sum: Vec3): void {
  for (let corner = 0; corner < 3; corner++) {
    body.surface.addTo(contact, hit.nodes[corner], sign * hit.weights[corner]);
    v3.gather(sum, body.surface.positions, hit.nodes[corner], sign * hit.weights[corner]);
  }
}
