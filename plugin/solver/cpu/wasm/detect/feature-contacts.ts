// A rigid shape's corners, edges and spheres against a body's faces. The twin of shaders/detect/feature-contacts.wgsl.
import * as m3 from "../math/mat3";
import * as v3 from "../math/vec3";
import { Doubles, statics } from "../memory";
import { ContactTuning, CREASE_SIZE, Feature, Model } from "../shared";
import { addSample, anchor, close, marginOf, normal, open, point } from "./draft";
import { hit } from "./faces";
import { PLANES_PER_NODE } from "./planes";
import { advanceTo, isWithin, overhang, reachTo } from "./reach";
import { Sample } from "./sample";
import { ShapeSearch } from "./shape-search";
import { shapeDistance } from "./shapes/distance";

// prettier-ignore
const query = v3.vec3(), local = v3.vec3(), travel = v3.vec3(), arm = v3.vec3(), offset = v3.vec3(), apart = v3.vec3(), away = v3.vec3();
/** Of a feature, when the step begins. */
const centre = v3.vec3();
const touched = Sample.create();
const FACES_PER_FEATURE = i32(ContactTuning.FACES_PER_FEATURE);
const heldFaces = statics.ints(FACES_PER_FEATURE);

export function featureAgainstFaces(search: ShapeSearch, feature: Feature): void {
  const body = search.body;
  const model = body.model;
  const radius = feature.radius;
  if (model.sheet && isBlunt(radius, model)) return;
  v3.copy(query, v3.copy(centre, feature.centre));
  v3.copy(travel, search.guessedTravel(feature.centre));
  const reach = radius + reachTo(travel, body.motion, search.island.step.h) + marginOf(body);
  if (!isWithin(query, body.motion, reach)) return;
  advanceTo(body.surface, query, travel, radius, reach + model.spacing, marginOf(body));
  const faces = body.surface.insetFaces;
  if (!faces.find(query, reach + model.spacing, null, -1, -1)) return;
  const between = model.sheet ? model.surface.creasesLength / CREASE_SIZE : model.surface.patchBulgesLength;
  const first = (model.surface.pointCount + between) * PLANES_PER_NODE + feature.index * FACES_PER_FEATURE;
  if (!isRound(radius, model)) return featureAgainstHit(search, first, 0);

  // Each face that bears a load keeps its place, and the nearest takes that of the least loaded.
  const nearest = hit.face;
  const isInside = hit.isInside;
  let spare = 0;
  let least: f64 = Infinity;
  for (let place = 0; place < FACES_PER_FEATURE; place++) {
    const past = body.history.find(search.pair.id, first + place);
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
    featureAgainstHit(search, first + place, radius);
  }
}

function featureAgainstHit(search: ShapeSearch, candidate: i32, radius: f64): void {
  const body = search.body;
  const model = body.model;
  anchor[0] = hit.face;
  const height = v3.dot(hit.offset, hit.normal);
  // The inset of a beam is far narrower than the beam.
  const slant = model.isThin ? height / 2 : 0;
  if (!hit.isInside && overhang() > radius + model.skin + slant + ContactTuning.FEATURE_OVERHANG * model.spacing)
    return;
  v3.scale(normal, isRound(radius, model) && height > 0 ? v3.normalize(normal, hit.offset) : hit.normal, -1);
  if (model.sheet && radius === 0 && hasPierced(search, candidate)) v3.scale(normal, normal, -1);
  if (!model.sheet && radius === 0 && !pointsOut(search)) return;
  liftHit(body.surface.positions);
  v3.copy(point, touched.measure(body.surface, hit.nodes, hit.weights, 3).position);
  open();
  addSample(body, touched, 1);
  search.addShapeSide();
  const gap = v3.dot(normal, point) - v3.dot(normal, centre) - radius;
  // A corner can pass through a thin body, so it is given the stiffness of the whole body.
  const area = model.isThin && radius === 0 ? model.contactArea : model.spacing * model.spacing;
  close(search.island, body, search.pair, candidate, gap, area, radius);
}

/** Whether a corner has gone through the face that it hit. A solid shape knows. Otherwise, the last step does. */
function hasPierced(search: ShapeSearch, candidate: i32): bool {
  const frame = search.collider.rotation;
  if (search.shape.isSheet) {
    const past = search.body.history.find(search.pair.id, candidate);
    return past !== null && past.normalForce > 0 && v3.dot(normal, past.normal) < ContactTuning.FACING;
  }
  search.toLocal(local, v3.subtract(local, query, hit.offset));
  return shapeDistance(search.shape, local, 0, away) < 0 && v3.dot(normal, m3.apply(away, frame, away)) < 0;
}

/** Whether a corner sticks out the way that it pushes. One that has gone through to a far face would carry the body off. */
function pointsOut(search: ShapeSearch): bool {
  const spacing = search.body.model.spacing;
  if (search.shape.isSheet) return true;
  search.toLocal(local, v3.addScaled(v3.copy(local, centre), normal, spacing));
  return shapeDistance(search.shape, local, spacing, away) > spacing / 2;
}

/** A sheet keeps its skin away from a corner, and so meets it as a ball. */
function isRound(radius: f64, model: Model): bool {
  return radius + model.skin > 0;
}

/** Whether a ball is too large to reach through a sheet's skin between its nodes, which are √2 spacings apart at most. */
function isBlunt(radius: f64, model: Model): bool {
  return 4 * radius * model.skin > model.spacing * model.spacing;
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
