// A body's nodes, curved faces and edges against a rigid shape. The twin of shaders/detect/sample-contacts.wgsl.
import * as m3 from "../math/mat3";
import * as v3 from "../math/vec3";
import { Doubles, Ints, scratch, Span, statics } from "../memory";
import { ContactTuning, CREASE_SIZE } from "../shared";
import { SoftBody } from "../state/soft-body";
import { addSample, anchor, close, marginOf, normal, open, point } from "./draft";
import { addBowl, lowestOnPatch, PATCH_SIZE, patchWeights } from "./patch";
import { findPlanes, planes, PLANES_PER_NODE } from "./planes";
import { EdgeEnd, findRidge } from "./ridges";
import { Sample } from "./sample";
import { ShapeSearch } from "./shape-search";
import { shapeDistance } from "./shapes/distance";
import { isHooked, takeTrueSide } from "./sides";

// prettier-ignore
const local = v3.vec3(), travel = v3.vec3(), arm = v3.vec3(), offset = v3.vec3(), apart = v3.vec3();
/** The plane that `cullingHeight` finds faces this way. */
const away = v3.vec3();
const own = Sample.create();
const heights = statics.doubles(PATCH_SIZE);
const lowest = statics.doubles(PATCH_SIZE);
const MIDDLE = statics.doubles(PATCH_SIZE);
const CENTRE = MIDDLE.from(3);
for (let place = 3; place < PATCH_SIZE; place++) MIDDLE[place] = f64(1) / 3;

export function samplesAgainstShape(search: ShapeSearch): void {
  const surface = search.body.model.surface;
  const moving = search.body.surface;
  const height = cullingHeight(search);
  // How far each point is sure to stay from being near the shape.
  const clearances = scratch.doubles(surface.pointCount);
  for (let node = 0; node < surface.pointCount; node++) {
    clearances[node] = v3.dot(away, v3.at(moving.inset, node)) - v3.length(v3.at(moving.step, node)) - height;
    if (!(clearances[node] > 0)) sampleAgainstShape(search, own.measureNode(moving, node), node);
  }
  for (let index = 0; index < surface.patchBulgesLength; index++) {
    const nodes = surface.patchNodes.from(PATCH_SIZE * index);
    if (!isPatchClear(clearances, nodes)) patchAgainstShape(search, nodes, index);
  }
  if (search.body.model.sheet) edgesAgainstShape(search, clearances);
}

function sampleMarginOf(body: SoftBody): f64 {
  return marginOf(body) + ContactTuning.INSET * body.model.spacing;
}

/** Along `away`, of a plane that has all of a convex shape behind it, with all that the shape may move in the step. */
function cullingHeight(search: ShapeSearch): f64 {
  const collider = search.collider;
  const motion = search.body.motion;
  const rigid = search.rigid;
  if (!search.shape.isConvex) return Infinity;
  m3.applyTranspose(local, collider.rotation, v3.subtract(local, motion.centre, collider.position));
  const distance = shapeDistance(search.shape, local, Infinity, away);
  m3.apply(away, collider.rotation, away);
  const lever = v3.distance(motion.centre, collider.centre) + v3.distance(motion.min, motion.max);
  let reach = v3.length(collider.travel) + lever * v3.length(collider.turn);
  if (rigid) reach += reachOf(rigid.step, lever);
  return v3.dot(away, motion.centre) - distance + reach + sampleMarginOf(search.body);
}

function patchAgainstShape(search: ShapeSearch, nodes: Ints, index: i32): void {
  const body = search.body;
  const moving = body.surface;
  follow(search, own.measure(moving, nodes, MIDDLE, PATCH_SIZE));
  const reach = v3.length(travel) + marginOf(body) + v3.distance(point, v3.at(moving.positions, nodes[0]));
  if (shapeDistance(search.shape, local, reach, normal) >= reach) return;
  m3.apply(normal, search.collider.rotation, normal);
  const id = body.nodeCount + index;
  const past = body.history.find(search.pair.id, id * PLANES_PER_NODE);
  const load = past ? past.normalForce : 0;
  const isHeld = load > 0;
  // A contact dents its face, and if it then moved to the lowest point it would jump about for ever.
  const bulge = body.model.surface.patchBulges[index];
  const dent = ContactTuning.DENT * bulge + load / (body.input.material.mu * body.model.spacing);
  // Held back like that, it would trail a rolling ball and drive it on. So the ball is first rolled on by as much, and
  // by its material's retardation time. A viscous ball is pressed harder in front, which is its rolling resistance.
  const lead = isHeld ? dent / bulge + body.viscousMu / body.input.material.mu : 0;
  v3.addScaled(v3.scale(arm, body.motion.angularVelocity, search.island.step.h), search.collider.turn, -1);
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
    sampleAgainstShape(search, own.measure(moving, nodes, patchWeights(lowest, anchor), PATCH_SIZE), id);
}

function edgesAgainstShape(search: ShapeSearch, clearances: Doubles): void {
  const body = search.body;
  const surface = body.model.surface;
  const ends = scratch.span<EdgeEnd | null>(surface.pointCount);
  const plane = planes[0];
  for (let index = 0; index < surface.creasesLength / CREASE_SIZE; index++) {
    const nodes = surface.creases.from(CREASE_SIZE * index);
    if (clearances[nodes[0]] > 0 && clearances[nodes[1]] > 0) continue;
    const share = findRidge(search.shape, endAt(search, ends, nodes[0]), endAt(search, ends, nodes[1]), plane);
    if (share < 0) continue;
    follow(search, own.measure(body.surface, nodes, v3.set(lowest, 1 - share, share, 0), 2));
    m3.apply(normal, search.collider.rotation, plane.normal);
    addContact(search, own, (surface.pointCount + index) * PLANES_PER_NODE, plane.distance);
  }
}

function endAt(search: ShapeSearch, known: Span<EdgeEnd | null>, node: i32): EdgeEnd {
  if (!known[node]) {
    follow(search, own.measureNode(search.body.surface, node));
    const reach = v3.length(travel) + marginOf(search.body) + ContactTuning.RIDGE_REACH * search.body.model.spacing;
    known[node] = EdgeEnd.measure(search.shape, local, reach);
  }
  return known[node]!;
}

/** Sets `point` to a sample, and `local` and `travel` to its path in the shape's frame. */
function follow(search: ShapeSearch, sample: Sample): void {
  v3.copy(point, sample.position);
  m3.applyTranspose(travel, search.collider.rotation, v3.subtract(travel, sample.step, search.guessedTravel(point)));
  search.toLocal(local, sample.inset);
}

function sampleAgainstShape(search: ShapeSearch, sample: Sample, id: i32): void {
  const body = search.body;
  const frame = search.collider.rotation;
  const query = sample.inset;
  follow(search, sample);
  m3.applyTranspose(apart, frame, v3.subtract(apart, point, query));
  for (
    let index = 0, found = findPlanes(search.shape, local, apart, travel, sampleMarginOf(body));
    index < found;
    index++
  ) {
    const candidate = id * PLANES_PER_NODE + index;
    m3.apply(normal, frame, planes[index].normal);
    let gap = planes[index].distance + v3.dot(normal, point) - v3.dot(normal, query);
    if (index === 0) gap = takeTrueSide(search, candidate, sample.nodes[0], query, local, gap);
    if (!body.model.sheet && (search.shape.isSheet || !body.model.thin) && isHooked(body, query, gap)) continue;
    addContact(search, sample, candidate, gap);
  }
}

function addContact(search: ShapeSearch, sample: Sample, candidate: i32, gap: f64): void {
  const body = search.body;
  open();
  addSample(body, sample, 1);
  search.addShapeSide();
  const area = body.model.surface.areas[sample.nodes[sample.count - 1]];
  close(search.island, body, search.pair, candidate, gap, area, 0, sample.count < PATCH_SIZE);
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
