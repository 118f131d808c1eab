import { CREASE_SIZE, Crossing } from "../../contact/creases";
import { FaceHit } from "../../contact/face-search";
import { ContactTuning } from "../../contact/settings";
import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import type { SoftPair } from "../step";
import type { Contact } from "./contact";
import { ContactList, normal, point } from "./contact-list";
import type { SoftBody } from "./soft-body";

/** The face that the last search found. */
export const hit = new FaceHit();
const crossing = new Crossing();
const [query, local, travel, offset, apart] = Array.from({ length: 5 }, () => v3.vec3());

/** Finds a body's contacts with soft bodies, itself among them. */
export class SoftContactFinder extends ContactList {
  protected againstSoft(pair: SoftPair, other: SoftBody): void {
    const { nodes, creases } = this.body.model.surface;
    for (const node of nodes) this.nodeAgainstFaces(pair, node, other);
    for (let at = 0; at < creases.length; at += CREASE_SIZE) this.creaseAgainstCreases(pair, at, other);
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
  protected reachTo(motion: Vec3, { motion: { minVelocity, maxVelocity } }: SoftBody): number {
    let square = 0;
    for (let axis = 0; axis < 3; axis++) {
      square += Math.max(motion[axis] - this.h * minVelocity[axis], this.h * maxVelocity[axis] - motion[axis]) ** 2;
    }
    return Math.sqrt(square) + this.margin;
  }
}

export function isWithin(at: Vec3, { motion: { min, max } }: SoftBody, reach: number): boolean {
  for (let axis = 0; axis < 3; axis++) if (at[axis] < min[axis] - reach || at[axis] > max[axis] + reach) return false;
  return true;
}

function areSpheresWithin(
  own: Float64Array,
  a: number,
  far: Float64Array,
  b: number,
  shift: Vec3,
  reach: number,
): boolean {
  let square = 0;
  for (let axis = 0; axis < 3; axis++) square += (own[a + axis] + shift[axis] - far[b + axis]) ** 2;
  return square < (own[a + 3] + far[b + 3] + reach) ** 2;
}

/** How far the hit's query lies beyond the edge of its face. */
export function overhang(): number {
  return v3.length(v3.reject(offset, hit.offset, hit.normal));
}

/** Adds the face that was hit to a contact, and its point to `sum`, both times `sign`. */
export function addFace(contact: Contact, body: SoftBody, sign: number, sum: Vec3): void {
  for (let corner = 0; corner < 3; corner++) {
    body.surface.addTo(contact, hit.nodes[corner], sign * hit.weights[corner]);
    v3.gather(sum, body.surface.positions, hit.nodes[corner], sign * hit.weights[corner]);
  }
}
