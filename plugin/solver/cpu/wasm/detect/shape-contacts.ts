// A body's contacts with a rigid shape: its nodes, curved faces and edges against the shape, and the shape's corners against it.
import * as m3 from "../math/mat3";
import * as rotation from "../math/rotation";
import * as v3 from "../math/vec3";
import { Vec3 } from "../math/vec3";
import { Doubles, Ints, scratch, Span, statics } from "../memory";
import { Collider, ContactTuning, CREASE_SIZE, Feature, Geometry, Model, Pair } from "../shared";
import { Body } from "../state/body";
import { lookUp } from "../state/handles";
import { Island } from "../state/island";
import { SoftBody } from "../state/soft-body";
import {
  addEntry,
  addFace,
  addPoint,
  anchor,
  close,
  draft,
  marginOf,
  normal,
  open,
  point,
  turnToFarSide,
} from "./draft";
import { hit } from "./faces";
import { lowestOnPatch, PATCH_SIZE, patchWeights, addBowl } from "./patch";
import { findPlanes, planes, PLANES_PER_NODE } from "./planes";
import { advanceTo, isWithin, overhang, reachTo } from "./reach";
import { EdgeEnd, findRidge } from "./ridges";
import { shapeDistance } from "./shapes/distance";
import { Shape } from "./shapes/shape";
import { firstCrossing } from "./shapes/tree";

// prettier-ignore
const query = v3.vec3(), local = v3.vec3(), travel = v3.vec3(), arm = v3.vec3(), offset = v3.vec3(), apart = v3.vec3();
/** The plane that `cullingHeight` finds faces this way. */
const away = v3.vec3();
/** Of a feature, when the step begins. */
const centre = v3.vec3();
const swing = m3.mat3();
const FACES_PER_FEATURE = i32(ContactTuning.FACES_PER_FEATURE);
const heldFaces = statics.ints(FACES_PER_FEATURE);
const oneNode = statics.ints(1);
const heights = statics.doubles(PATCH_SIZE);
const lowest = statics.doubles(PATCH_SIZE);
const WHOLE = v3.set(v3.vec3(), 1, 0, 0);
const MIDDLE = statics.doubles(PATCH_SIZE);
const CENTRE = MIDDLE.from(3);
for (let place = 3; place < PATCH_SIZE; place++) MIDDLE[place] = f64(1) / 3;

@unmanaged
export class ShapeSearch {
  private island: Island;
  private body: SoftBody;
  private pair: Pair;
  private collider: Collider;
  private shape: Shape;
  private rigid: Body | null;

  public static run(island: Island, body: SoftBody, pair: Pair, collider: Collider): void {
    const search = scratch.make<ShapeSearch>();
    search.island = island;
    search.body = body;
    search.pair = pair;
    search.collider = collider;
    search.shape = changetype<Shape>(lookUp<Geometry>(collider.geometry).data);
    search.rigid = lookUp<Body | null>(collider.rigid);
    search.samplesAgainstShape();
    for (let index = 0; index < collider.features.length; index++) search.featureAgainstFaces(collider.features[index]);
  }

  private get sampleMargin(): f64 {
    return marginOf(this.body) + ContactTuning.INSET * this.body.model.spacing;
  }

  private samplesAgainstShape(): void {
    const surface = this.body.model.surface;
    const moving = this.body.surface;
    const height = this.cullingHeight();
    // How far each point is sure to stay from being near the shape.
    const clearances = scratch.doubles(surface.pointCount);
    for (let node = 0; node < surface.pointCount; node++) {
      clearances[node] = v3.dot(away, v3.at(moving.inset, node)) - v3.length(v3.at(moving.step, node)) - height;
      oneNode[0] = node;
      if (!(clearances[node] > 0)) this.sampleAgainstShape(oneNode, WHOLE, 1, node);
    }
    for (let index = 0; index < surface.patchBulgesLength; index++) {
      const nodes = surface.patchNodes.from(PATCH_SIZE * index);
      if (!isPatchClear(clearances, nodes)) this.patchAgainstShape(nodes, index);
    }
    if (this.body.model.sheet) this.edgesAgainstShape(clearances);
  }

  private edgesAgainstShape(clearances: Doubles): void {
    const body = this.body;
    const surface = body.model.surface;
    const ends = scratch.span<EdgeEnd | null>(surface.pointCount);
    const plane = planes[0];
    for (let index = 0; index < surface.creasesLength / CREASE_SIZE; index++) {
      const nodes = surface.creases.from(CREASE_SIZE * index);
      if (clearances[nodes[0]] > 0 && clearances[nodes[1]] > 0) continue;
      const share = findRidge(this.shape, this.endAt(ends, nodes[0]), this.endAt(ends, nodes[1]), plane);
      if (share < 0) continue;
      this.sample(nodes, v3.set(lowest, 1 - share, share, 0), 2);
      m3.apply(normal, this.collider.rotation, plane.normal);
      this.addContact(nodes, lowest, 2, (surface.pointCount + index) * PLANES_PER_NODE, plane.distance);
    }
  }

  private endAt(known: Span<EdgeEnd | null>, node: i32): EdgeEnd {
    if (!known[node]) {
      oneNode[0] = node;
      this.sample(oneNode, WHOLE, 1);
      const reach = v3.length(travel) + marginOf(this.body) + ContactTuning.RIDGE_REACH * this.body.model.spacing;
      known[node] = EdgeEnd.measure(this.shape, local, reach);
    }
    return known[node]!;
  }

  /** Along `away`, of a plane that has all of a convex shape behind it, with all that the shape may move in the step. */
  private cullingHeight(): f64 {
    const collider = this.collider;
    const motion = this.body.motion;
    const rigid = this.rigid;
    if (!this.shape.isConvex) return Infinity;
    m3.applyTranspose(local, collider.rotation, v3.subtract(local, motion.centre, collider.position));
    const distance = shapeDistance(this.shape, local, Infinity, away);
    m3.apply(away, collider.rotation, away);
    const lever = v3.distance(motion.centre, collider.centre) + v3.distance(motion.min, motion.max);
    let reach = v3.length(collider.travel) + lever * v3.length(collider.turn);
    if (rigid) reach += reachOf(rigid.positions, lever) + reachOf(rigid.step, lever);
    return v3.dot(away, motion.centre) - distance + reach + this.sampleMargin;
  }

  private patchAgainstShape(nodes: Ints, index: i32): void {
    const body = this.body;
    const moving = body.surface;
    this.sample(nodes, MIDDLE, PATCH_SIZE);
    const reach = v3.length(travel) + marginOf(body) + v3.distance(point, v3.at(moving.positions, nodes[0]));
    if (shapeDistance(this.shape, local, reach, normal) >= reach) return;
    m3.apply(normal, this.collider.rotation, normal);
    const id = body.nodeCount + index;
    const past = body.history.find(this.pair.id, id * PLANES_PER_NODE);
    const load = past ? past.normalForce : 0;
    const isHeld = load > 0;
    // A contact dents its face, and if it then moved to the lowest point it would jump about for ever.
    const bulge = body.model.surface.patchBulges[index];
    const dent = ContactTuning.DENT * bulge + load / (body.input.material.mu * body.model.spacing);
    // Held back like that, it would trail a rolling ball and drive it on. So the ball is first rolled on by as much, and
    // by its material's retardation time. A viscous ball is pressed harder in front, which is its rolling resistance.
    const lead = isHeld ? dent / bulge + body.viscousMu / body.input.material.mu : 0;
    v3.addScaled(v3.scale(arm, body.motion.angularVelocity, this.island.step.h), this.collider.turn, -1);
    v3.addCross(normal, v3.copy(offset, normal), v3.scale(arm, arm, lead));
    for (let place = 0; place < PATCH_SIZE; place++)
      heights[place] = v3.dot(
        normal,
        v3.add(apart, v3.at(moving.positions, nodes[place]), v3.at(moving.step, nodes[place])),
      );
    addBowl(heights, dent, isHeld ? past!.anchor : CENTRE);
    lowestOnPatch(anchor, heights);
    // A corner has its own contact.
    if (isHeld || max(max(anchor[0], anchor[1]), anchor[2]) < 1)
      this.sampleAgainstShape(nodes, patchWeights(lowest, anchor), PATCH_SIZE, id);
  }

  /** Sets `point` and `query` to a weighted sum of points, and `local` and `travel` to its path in the shape's frame. */
  private sample(nodes: Ints, weights: Doubles, count: i32): void {
    const moving = this.body.surface;
    const collider = this.collider;
    v3.copy(point, v3.copy(query, v3.clear(apart)));
    for (let place = 0; place < count; place++) {
      v3.addScaled(point, v3.at(moving.positions, nodes[place]), weights[place]);
      v3.addScaled(query, v3.at(moving.inset, nodes[place]), weights[place]);
      v3.addScaled(apart, v3.at(moving.step, nodes[place]), weights[place]);
    }
    m3.applyTranspose(travel, collider.rotation, v3.subtract(travel, apart, this.guessedTravel(point)));
    // The solver's copy of a dynamic body stands a little off Havok's, so the query moves the other way.
    v3.subtract(local, v3.subtract(local, query, this.standOff(point)), collider.position);
    m3.applyTranspose(local, collider.rotation, local);
  }

  private sampleAgainstShape(nodes: Ints, weights: Doubles, count: i32, id: i32): void {
    const body = this.body;
    const frame = this.collider.rotation;
    this.sample(nodes, weights, count);
    m3.applyTranspose(apart, frame, v3.subtract(apart, point, query));
    for (
      let index = 0, found = findPlanes(this.shape, local, apart, travel, this.sampleMargin);
      index < found;
      index++
    ) {
      const candidate = id * PLANES_PER_NODE + index;
      m3.apply(normal, frame, planes[index].normal);
      let gap = planes[index].distance + v3.dot(normal, point) - v3.dot(normal, query);
      const past = body.history.find(this.pair.id, candidate);
      if (
        past &&
        index === 0 &&
        (past.trueDepth > 0 || gap < 0) &&
        v3.dot(normal, past.normal) < -ContactTuning.SAME_PLANE
      ) {
        // It, or its inset, has been pushed past the middle of something thin.
        v3.copy(normal, past.normal);
        gap = body.model.skin - past.trueDepth;
      } else if (index === 0 && body.model.sheet && this.shape.isSheet && this.isCutOff(nodes[0], gap)) {
        v3.scale(normal, normal, -1);
        gap = -gap;
      }
      if (!body.model.sheet && (this.shape.isSheet || !body.model.thin) && this.isHooked(gap)) continue;
      this.addContact(nodes, weights, count, candidate, gap);
    }
  }

  private addContact(nodes: Ints, weights: Doubles, count: i32, candidate: i32, gap: f64): void {
    const body = this.body;
    open();
    for (let place = 0; place < count; place++) addPoint(body, nodes[place], weights[place]);
    this.addShapeSide();
    close(
      this.island,
      body,
      this.pair,
      candidate,
      gap,
      body.model.surface.areas[nodes[count - 1]],
      0,
      count < PATCH_SIZE,
    );
  }

  /** Whether a mesh lies between a sheet's node and most of its neighbours. A blow took it through, and it belongs with them. */
  private isCutOff(node: i32, gap: f64): bool {
    const neighbours = this.body.model.mass;
    const first = neighbours.starts[node];
    const end = neighbours.starts[node + 1];
    let parted = 0;
    for (let entry = first; entry < end; entry++) {
      v3.subtract(arm, v3.at(this.body.positions, neighbours.items[entry]), point);
      if (gap + v3.dot(normal, arm) >= 0) continue;
      m3.applyTranspose(arm, this.collider.rotation, arm);
      if (firstCrossing(this.shape, local, arm, offset) === Infinity) continue;
      // One that is known to have been pushed through belongs on this side.
      const past = this.body.history.find(this.pair.id, neighbours.items[entry] * PLANES_PER_NODE);
      if (!past || v3.dot(past.normal, normal) < 0) parted++;
    }
    return 2 * parted >= end - first;
  }

  /** Whether the sample has got behind a mesh or a thin wall, with its body still in front. It must be let back through. */
  private isHooked(gap: f64): bool {
    const motion = this.body.motion;
    const height = v3.dot(normal, point);
    const middle = (v3.dot(normal, motion.min) + v3.dot(normal, motion.max)) / 2;
    return height >= v3.dot(normal, query) && middle < height - gap - marginOf(this.body);
  }

  private featureAgainstFaces(feature: Feature): void {
    const body = this.body;
    const model = body.model;
    const radius = feature.radius;
    if (model.sheet && isBlunt(radius, model)) return;
    v3.copy(query, v3.add(centre, feature.centre, this.standOff(feature.centre)));
    v3.copy(travel, this.guessedTravel(feature.centre));
    const reach = radius + reachTo(travel, body.motion, this.island.step.h) + marginOf(body);
    if (!isWithin(query, body.motion, reach)) return;
    advanceTo(body.surface, query, travel, radius, reach + model.spacing, marginOf(body));
    const faces = body.surface.insetFaces;
    if (!faces.find(query, reach + model.spacing, null, -1, -1)) return;
    const between = model.sheet ? model.surface.creasesLength / CREASE_SIZE : model.surface.patchBulgesLength;
    const first = (model.surface.pointCount + between) * PLANES_PER_NODE + feature.index * FACES_PER_FEATURE;
    if (!isRound(radius, model)) return this.featureAgainstHit(first, 0);

    // Each face that bears a load keeps its place, and the nearest takes that of the least loaded.
    const nearest = hit.face;
    const isInside = hit.isInside;
    let spare = 0;
    let least: f64 = Infinity;
    for (let place = 0; place < FACES_PER_FEATURE; place++) {
      const past = body.history.find(this.pair.id, first + place);
      const load = past ? past.normalForce : 0;
      heldFaces[place] = load > 0 ? i32(past!.anchor[0]) : -1;
      const rank = past && i32(past.anchor[0]) === nearest ? -1 : load;
      if (rank < least) spare = place;
      least = min(least, rank);
    }
    heldFaces[spare] = nearest;
    for (let place = 0; place < FACES_PER_FEATURE; place++) {
      if (heldFaces[place] < 0) continue;
      faces.findOn(heldFaces[place], query);
      hit.isInside = isInside && place === spare;
      this.featureAgainstHit(first + place, radius);
    }
  }

  private featureAgainstHit(candidate: i32, radius: f64): void {
    const body = this.body;
    const model = body.model;
    anchor[0] = hit.face;
    const height = v3.dot(hit.offset, hit.normal);
    // The inset of a beam is far narrower than the beam.
    const slant = model.isThin ? height / 2 : 0;
    if (!hit.isInside && overhang() > radius + model.skin + slant + ContactTuning.FEATURE_OVERHANG * model.spacing)
      return;
    v3.scale(normal, isRound(radius, model) && height > 0 ? v3.normalize(normal, hit.offset) : hit.normal, -1);
    if (model.sheet && radius === 0 && this.hasPierced(candidate)) v3.scale(normal, normal, -1);
    if (!model.sheet && radius === 0 && !this.pointsOut()) return;
    liftHit(body.surface.positions);
    open();
    addFace(body, 1, v3.clear(point));
    this.addShapeSide();
    const gap = v3.dot(normal, point) - v3.dot(normal, centre) - radius;
    // A corner can pass through a thin body, so it is given the stiffness of the whole body.
    const area = model.isThin && radius === 0 ? model.contactArea : model.spacing * model.spacing;
    close(this.island, body, this.pair, candidate, gap, area, radius);
  }

  /** Whether a corner has gone through the face that it hit. A solid shape knows. Otherwise, the last step does. */
  private hasPierced(candidate: i32): bool {
    const frame = this.collider.rotation;
    if (this.shape.isSheet) {
      const past = this.body.history.find(this.pair.id, candidate);
      return past !== null && past.normalForce > 0 && v3.dot(normal, past.normal) < ContactTuning.FACING;
    }
    v3.subtract(local, v3.subtract(local, query, hit.offset), this.standOff(query));
    m3.applyTranspose(local, frame, v3.subtract(local, local, this.collider.position));
    return shapeDistance(this.shape, local, 0, away) < 0 && v3.dot(normal, m3.apply(away, frame, away)) < 0;
  }

  /** Whether a corner sticks out the way that it pushes. One that has gone through to a far face would carry the body off. */
  private pointsOut(): bool {
    const spacing = this.body.model.spacing;
    if (this.shape.isSheet) return true;
    v3.addScaled(v3.subtract(local, centre, this.standOff(centre)), normal, spacing);
    m3.applyTranspose(local, this.collider.rotation, v3.subtract(local, local, this.collider.position));
    return shapeDistance(this.shape, local, spacing, away) > spacing / 2;
  }

  private addShapeSide(): void {
    const collider = this.collider;
    const rigid = this.rigid;
    turnToFarSide();
    v3.scale(draft.base, this.addRigidMotion(v3.clear(offset), collider.travel, collider.turn, point), -1);
    // A point of a turning shape goes round, and not straight on. Along the normal, it is the surface that counts.
    m3.apply(offset, rotation.fromVector(swing, collider.turn), v3.subtract(arm, point, collider.centre));
    v3.addCross(v3.subtract(offset, offset, arm), arm, collider.turn);
    v3.addScaled(draft.base, v3.reject(offset, offset, normal), -1);
    if (!rigid) return;
    addEntry(rigid, 0, -1, null);
    addEntry(rigid, 1, 0, v3.add(arm, v3.subtract(arm, collider.centre, point), rigid.positions));
  }

  /** How far the solver's copy of the shape is from Havok's, at a point. */
  private standOff(at: Vec3): Vec3 {
    const rigid = this.rigid;
    v3.clear(offset);
    return rigid ? this.addRigidMotion(offset, rigid.positions, rigid.positions.from(3), at) : offset;
  }

  private guessedTravel(at: Vec3): Vec3 {
    const rigid = this.rigid;
    this.addRigidMotion(v3.clear(offset), this.collider.travel, this.collider.turn, at);
    return rigid ? this.addRigidMotion(offset, rigid.step, rigid.step.from(3), at) : offset;
  }

  private addRigidMotion(out: Vec3, translation: Vec3, turn: Vec3, at: Vec3): Vec3 {
    return v3.addCross(v3.add(out, out, translation), turn, v3.subtract(arm, at, this.collider.centre));
  }
}

/** A sheet keeps its skin away from a corner, and so meets it as a ball. */
function isRound(radius: f64, model: Model): bool {
  return radius + model.skin > 0;
}

/** Whether a ball is too large to reach through a sheet's skin between its nodes, which are √2 spacings apart at most. */
function isBlunt(radius: f64, model: Model): bool {
  return 4 * radius * model.skin > model.spacing * model.spacing;
}

/** Of a translation and a turn. */
function reachOf(field: Doubles, lever: f64): f64 {
  return v3.length(field) + lever * v3.length(field.from(3));
}

/** A quadratic lies within the hull of its corners and of twice each middle less the mean of that edge's ends. */
function isPatchClear(clearances: Doubles, nodes: Ints): bool {
  for (let edge = 0; edge < 3; edge++) {
    const from = clearances[nodes[edge]];
    if (!(from > 0 && 4 * clearances[nodes[3 + edge]] > from + clearances[nodes[(edge + 1) % 3]])) return false;
  }
  return true;
}

/** Makes the hit's weights name the point of the true face that lies straight above the one found on the inset. */
function liftHit(positions: Doubles): void {
  const corner = v3.at(positions, hit.nodes[0]);
  const b = v3.subtract(local, v3.at(positions, hit.nodes[1]), corner);
  const c = v3.subtract(travel, v3.at(positions, hit.nodes[2]), corner);
  const p = v3.subtract(apart, v3.subtract(apart, query, hit.offset), corner);
  const facing = v3.cross(arm, b, c);
  const s = v3.dot(v3.cross(offset, p, c), facing) / v3.dot(facing, facing);
  const t = v3.dot(v3.cross(offset, b, p), facing) / v3.dot(facing, facing);
  if (min(min(s, t), 1 - s - t) > -1) v3.set(hit.weights, 1 - s - t, s, t);
}
