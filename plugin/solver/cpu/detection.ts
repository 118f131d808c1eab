import { lowestOnPatch } from "../../contact/patch";
import { findPlanes, planes } from "../../contact/planes";
import { ContactTuning } from "../../contact/settings";
import { isSheet, shapeDistance } from "../../contact/shapes/distance";
import * as m3 from "../../math/mat3";
import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import type { ColliderPair, Feature, RigidStep, SoftStep } from "../step";
import type { Body } from "./body";
import type { Contact } from "./contact";
import { normal, point } from "./contact-list";
import { ShapeCull } from "./shape-cull";
import type { SoftBody } from "./soft-body";
import { addFace, hit, isWithin, overhang, SoftContactFinder } from "./soft-detection";

const [query, local, travel, arm, offset, turn, apart] = Array.from({ length: 7 }, () => v3.vec3());
const oneNode = new Uint32Array(1);
const [heights, patchWeights] = [new Float64Array(6), new Float64Array(6)];
const WHOLE = [1];
const PATCH_MIDDLE = [0, 0, 0, 1 / 3, 1 / 3, 1 / 3];

/** Finds one body's contacts at the start of a step. Those with rigid shapes are here. */
export class ContactFinder extends SoftContactFinder {
  private readonly cull = new ShapeCull(this.body);

  public detect(h: number, softOf: (input: SoftStep) => SoftBody, rigidOf: (input: RigidStep) => Body): void {
    this.begin(h);
    const { patches, pointCount } = this.body.model.surface;
    for (const pair of this.body.input.pairs) {
      if (pair.soft) this.againstSoft(pair, softOf(pair.soft));
      else {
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
