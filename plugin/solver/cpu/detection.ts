import { CREASE_SIZE, Crossing } from "../../contact/creases";
import { FaceHit } from "../../contact/face-search";
import { lowestOnPatch } from "../../contact/patch";
import { findPlanes, planes } from "../../contact/planes";
import { ContactTuning } from "../../contact/settings";
import { isSheet, shapeDistance } from "../../contact/shapes/distance";
import * as m3 from "../../math/mat3";
import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import type { ColliderPair, Feature, RigidStep, SoftPair, SoftStep } from "../step";
import type { Body } from "./body";
import type { Contact } from "./contact";
import { ContactList, normal, point } from "./contact-list";
import { ShapeCull } from "./shape-cull";
import type { SoftBody } from "./soft-body";

const [query, local, travel, arm, offset, turn, apart] = Array.from({ length: 7 }, () => v3.vec3());
const hit = new FaceHit();
const crossing = new Crossing();
const oneNode = new Uint32Array(1);
const [heights, patchWeights] = [new Float64Array(6), new Float64Array(6)];
const WHOLE = [1];
const PATCH_MIDDLE = [0, 0, 0, 1 / 3, 1 / 3, 1 / 3];

/** Finds one body's contacts at the start of a step. */
export class ContactFinder extends ContactList {
  private readonly cull = new ShapeCull(this.body);

  public detect(h: number, softOf: (input: SoftStep) => SoftBody, rigidOf: (input: RigidStep) => Body): void {
    this.begin(h);
    const { nodes, patches, pointCount } = this.body.model.surface;
    for (const pair of this.body.input.pairs) {
      if (pair.soft) {
        const other = softOf(pair.soft);
        for (const node of nodes) this.nodeAgainstFaces(pair, node, other);
        for (let at = 0; at < this.body.surface.creases.length; at += CREASE_SIZE)
          this.creaseAgainstCreases(pair, at, other);
      } else {
        const rigid = pair.rigid && rigidOf(pair.rigid);
        this.cull.aim(pair, rigid, this.margin + ContactTuning.INSET * this.body.model.spacing);
        for (let node = 0; node < pointCount; node++)
          if (!this.cull.isFar(node)) this.nodeAgainstShape(pair, node, rigid);
        for (let index = 0; index < patches.length; index++) this.patchAgainstShape(pair, index, rigid);
        for (const feature of pair.features) this.featureAgainstFaces(pair, feature, rigid);
      }
    }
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
    for (let place = 0; place < nodes.length; place++) {
      v3.gather(v3.load(apart, body.surface.positions, nodes[place]), body.surface.step, nodes[place], 1);
      heights[place] = v3.dot(normal, apart);
    }
    if (lowestOnPatch(patchWeights, heights, ContactTuning.DENT * bulge))
      this.sampleAgainstShape(pair, nodes, patchWeights, body.nodeCount + index, rigid);
  }

  /** Sets `point` and `query` to a weighted sum of nodes, and `local` and `travel` to its path in the shape's frame. */
  private sample(pair: ColliderPair, nodes: Uint32Array, weights: v3.Numbers, rigid: Body | undefined): void {
    const { positions, inset, step } = this.body.surface;
    for (const sum of [point, query, apart]) v3.set(sum, 0, 0, 0);
    for (let place = 0; place < nodes.length; place++) {
      v3.gather(point, positions, nodes[place], weights[place]);
      v3.gather(query, inset, nodes[place], weights[place]);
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
      if (
        index === 0 &&
        past &&
        (past.depth > 0 || gap < 0) &&
        v3.dot(normal, past.law.normal) < -ContactTuning.SAME_PLANE
      ) {
        // It, or its inset, has been pushed past the middle of something thin.
        v3.copy(normal, past.law.normal);
        gap = -past.depth;
      }
      if ((isSheet(pair.geometry.data) || !body.model.thin) && this.isHooked(gap)) continue;
      const contact = this.open();
      for (let place = 0; place < nodes.length; place++) body.surface.addTo(contact, nodes[place], weights[place]);
      addShapeSide(contact, pair, rigid);
      this.close(contact, pair, candidate, gap, surface.areas[nodes[nodes.length - 1]], 0);
    }
  }

  /** Whether the sample has got behind a mesh or a thin wall, with its body still in front. It must be let back through. */
  private isHooked(gap: number): boolean {
    const { min, max } = this.body.motion;
    const height = v3.dot(normal, point);
    return (
      height >= v3.dot(normal, query) && (v3.dot(normal, min) + v3.dot(normal, max)) / 2 < height - gap - this.margin
    );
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
    v3.gather(v3.copy(query, apart), body.surface.inset, node, 1);
    let reach =
      this.reachTo(v3.load(travel, body.surface.step, node), other) +
      ContactTuning.INSET * (spacing + body.model.spacing);
    if (!isWithin(query, other, reach)) return;
    if (!isSelf && isWithin(query, other, 0)) reach += other.model.radius;
    v3.load(point, body.surface.positions, node);
    v3.normalize(local, v3.gather(v3.copy(local, point), body.surface.inset, node, -1));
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
    let gap = v3.dot(normal, apart);
    if (gap < 0 && !isSelf && !hit.inside && !other.model.thin) {
      // Beside an edge, a node lies under a face's plane without being in the body. Pushing it out would add energy.
      v3.add(query, v3.subtract(query, body.input.origin, other.input.origin), point);
      const depth = other.surface.faces.depthInside(
        query,
        ContactTuning.MARGIN * spacing - gap,
        other.surface.positions,
      );
      gap = Math.max(gap, -Math.max(depth, this.pastOf(pair, node)?.depth ?? 0));
    }
    this.close(contact, pair, node, gap, body.model.surface.areas[node] / 2, 0);
  }

  private creaseAgainstCreases(pair: SoftPair, at: number, other: SoftBody): void {
    const { surface, model, input } = this.body;
    const { restPositions, creases, areas, pointCount } = model.surface;
    const from = creases[at];
    const far = other.surface;
    v3.gather(v3.copy(query, v3.subtract(apart, input.origin, other.input.origin)), surface.inset, from, 1);
    const span = v3.length(v3.gather(v3.load(local, surface.inset, creases[at + 1]), surface.inset, from, -1));
    let nearest = this.reachTo(v3.load(travel, surface.step, from), other);
    if (!isWithin(query, other, nearest + span)) return;
    const deepest = Math.min(model.surface.creaseDepth, other.model.surface.creaseDepth);
    const candidate = pointCount + at / CREASE_SIZE;
    const isHeld = !model.thin && !other.model.thin && this.pastOf(pair, candidate) !== undefined;
    const ownSpheres = surface.creaseSpheres;
    const farSpheres = far.creaseSpheres;
    let found = -1;
    for (let place = 0; place < far.creases.length; place += CREASE_SIZE) {
      if (!areSpheresWithin(ownSpheres, at, farSpheres, place, apart, nearest)) continue;
      if (!crossing.measure(surface, at, far, place, apart, isHeld) || Math.abs(crossing.gap) >= nearest) continue;
      const restOffset =
        far === surface && v3.gather(v3.load(local, restPositions, from), restPositions, creases[place], -1);
      if (crossing.gap <= -deepest || (restOffset && v3.length(restOffset) < 2 * model.spacing)) continue;
      nearest = Math.abs(crossing.gap);
      found = place;
    }
    if (found < 0) return;
    crossing.measure(surface, at, far, found, apart, isHeld);
    const contact = this.open();
    v3.set(point, 0, 0, 0);
    [1 - crossing.ownShare, crossing.ownShare].forEach((weight, end) => {
      surface.addTo(contact, creases[at + end], weight);
      v3.gather(point, surface.positions, creases[at + end], weight);
    });
    far.addTo(contact, far.creases[found], crossing.farShare - 1);
    far.addTo(contact, far.creases[found + 1], -crossing.farShare);
    v3.copy(normal, crossing.normal);
    this.close(contact, pair, candidate, crossing.gap, model.thin ? model.contactArea / 2 : areas[from] / 2, 0);
  }

  /** How far a point that moves by `motion` can be from any part of `target`, and still come near it in this step. */
  private reachTo(motion: Vec3, { motion: { minVelocity, maxVelocity } }: SoftBody): number {
    let square = 0;
    for (let axis = 0; axis < 3; axis++) {
      square += Math.max(motion[axis] - this.h * minVelocity[axis], this.h * maxVelocity[axis] - motion[axis]) ** 2;
    }
    return Math.sqrt(square) + this.margin;
  }
}

function isWithin(at: Vec3, { motion: { min, max } }: SoftBody, reach: number): boolean {
  for (let axis = 0; axis < 3; axis++) if (at[axis] < min[axis] - reach || at[axis] > max[axis] + reach) return false;
  return true;
}

function areSpheresWithin(own: Float64Array, a: number, far: Float64Array, b: number, shift: Vec3, reach: number): boolean {
  let square = 0;
  for (let axis = 0; axis < 3; axis++) square += (own[a + axis] + shift[axis] - far[b + axis]) ** 2;
  return square < (own[a + 3] + far[b + 3] + reach) ** 2;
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
