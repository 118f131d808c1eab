// A body's contacts with a soft body, which may be itself.
import { add, narrow, narrowDifference, splat, sub } from "../math/quad";
import * as v3 from "../math/vec3";
import { Ints, scratch, statics } from "../memory";
import { ContactTuning, CREASE_SIZE, MIDPOINT_SIZE, Pair } from "../shared";
import { Island } from "../state/island";
import { SoftBody } from "../state/soft-body";
import { crossing } from "./crossing";
import { addCreaseSample, addSample, anchor, close, marginOf, normal, open, point, turnToFarSide } from "./draft";
import { hit } from "./faces";
import { PATCH_SIZE, patchNormal, patchWeights, placeOnPatch } from "./patch";
import { advanceTo, isWithin, overhang, reachTo } from "./reach";
import { Sample } from "./sample";
import { edgeAgainstSheet, nodeAgainstSheet } from "./sheet-contacts";
import { findTangledNodes } from "./tangles";

/** Of a share along a crease, in f32. */
const ROUNDING: f64 = 1e-3;

/** Takes the body's positions into the other's. */
const shift = v3.vec3();
const query = v3.vec3();
const outward = v3.vec3();
const apart = v3.vec3();
const curved = v3.vec3();
const ownSample = Sample.create();
const farSample = Sample.create();
const farWeights = statics.doubles(PATCH_SIZE);

export function findSoftContacts(island: Island, body: SoftBody, pair: Pair, other: SoftBody): void {
  const surface = body.model.surface;
  if (other === body && body.model.sheet) body.surface.tangled = findTangledNodes(body, pair);
  v3.subtract(shift, body.input.origin, other.input.origin);
  // A box about the other body, in this one's frame, that holds every point which may come near it.
  const inset = body.surface.inset;
  let reach = reachTo(body.surface.meanStep, other.motion, island.step.h) + body.surface.stepSpread + marginOf(body);
  reach += ContactTuning.INSET * (body.model.spacing + other.model.spacing);
  const low = sub(narrowDifference(other.motion.min, shift), splat(reach));
  const high = add(narrowDifference(other.motion.max, shift), splat(reach));
  for (let index = 0; index < surface.nodesLength; index++) {
    const node = surface.nodes[index];
    const at = narrow(v3.at(inset, node));
    if (!overlaps(at, at, low, high)) continue;
    if (other.model.sheet) nodeAgainstSheet(island, body, pair, node, other, shift);
    else sampleAgainstFaces(island, body, pair, ownSample.measureNode(body.surface, node), node, other);
  }
  const meetsCreases = other.model.surface.creasesLength > 0 && !body.model.sheet === !other.model.sheet;
  for (let at = 0; meetsCreases && at < surface.creasesLength; at += CREASE_SIZE) {
    const from = narrow(v3.at(body.surface.positions, surface.creases[at]));
    const to = narrow(v3.at(body.surface.positions, surface.creases[at + 1]));
    if (!overlaps(f32x4.pmin(from, to), f32x4.pmax(from, to), low, high)) continue;
    if (other.model.sheet) edgeAgainstSheet(island, body, pair, at, other, shift);
    else creaseAgainstCreases(island, body, pair, at, other);
  }
  if (other !== body && !other.model.isThin && surface.midpointNodesLength > 0)
    midpointsAgainstFaces(island, body, pair, other);
}

/** Only those are tested that were nearly touching in the last step, or are beside a node that was. */
function midpointsAgainstFaces(island: Island, body: SoftBody, pair: Pair, other: SoftBody): void {
  const surface = body.model.surface;
  const history = body.history;
  const first = surface.pointCount + surface.creasesLength / CREASE_SIZE;
  const count = surface.midpointNodesLength / MIDPOINT_SIZE;
  let at = history.firstFrom(pair.id, 0);
  if (at === history.count || history.at(at).pairId !== pair.id) return;
  const wasNear = scratch.span<bool>(first + count);
  const deepEnough = -ContactTuning.MIDPOINT_REACH * body.model.spacing;
  for (const end = history.firstFrom(pair.id, first + count); at < end; at++)
    wasNear[history.at(at).candidate] = history.at(at).trueDepth > deepEnough;
  for (let index = 0; index < count; index++) {
    const nodes = surface.midpointNodes.from(MIDPOINT_SIZE * index);
    if (!wasNear[nodes[0]] && !wasNear[nodes[1]] && !wasNear[first + index]) continue;
    const weights = surface.midpointWeights.from(MIDPOINT_SIZE * index);
    ownSample.measure(body.surface, nodes, weights, weights[3] === 0 ? 3 : MIDPOINT_SIZE);
    sampleAgainstFaces(island, body, pair, ownSample, first + index, other);
  }
}

function overlaps(low: v128, high: v128, otherLow: v128, otherHigh: v128): bool {
  return i32x4.all_true(v128.and(f32x4.le(low, otherHigh), f32x4.ge(high, otherLow)));
}

function sampleAgainstFaces(
  island: Island,
  body: SoftBody,
  pair: Pair,
  sample: Sample,
  candidate: i32,
  other: SoftBody,
): void {
  const isSelf = other === body;
  const node = sample.nodes[0];
  const spacing = other.model.spacing;
  const margin = marginOf(body);
  v3.add(query, shift, sample.inset);
  let reach = reachTo(sample.step, other.motion, island.step.h);
  reach += margin + ContactTuning.INSET * (spacing + body.model.spacing);
  if (!isWithin(query, other.motion, reach)) return;
  if (!isSelf && isWithin(query, other.motion, 0)) reach += other.model.radius;
  v3.copy(point, sample.position);
  v3.normalize(outward, v3.subtract(outward, point, sample.inset));
  const past = body.history.find(pair.id, candidate);
  const heldFace = past && past.normalForce > 0 && !other.model.thin ? i32(past.anchor[0]) : -1;
  if (!isSelf && heldFace < 0) advanceTo(other.surface, query, sample.step, 0, reach, margin);
  if (!other.surface.insetFaces.find(query, reach, body.model.sheet ? null : outward, isSelf ? node : -1, heldFace))
    return;
  anchor[0] = hit.face;
  const height = v3.dot(hit.offset, hit.normal);
  // Any deeper in a beam or a shell is its far side.
  if (isSelf && height < (body.model.thin ? 0 : -margin)) return;
  if (isSelf || !hit.isInside) {
    if (!isSelf && height < 0 && hit.face !== heldFace) return;
    if (overhang() > ContactTuning.NODE_OVERHANG * spacing + abs(height) / 2) return;
  }
  measureHit(other);
  let gap = v3.dot(normal, v3.subtract(apart, v3.add(apart, shift, point), farSample.position));
  if (sample.count > 1) gap += ContactTuning.MIDPOINT_SLACK * body.model.spacing;
  const closing = v3.dot(normal, v3.subtract(apart, farSample.step, sample.step));
  if (sample.count > 1 && gap - max(closing, 0) > ContactTuning.MIDPOINT_REACH * body.model.spacing) return;
  if (gap < 0 && !isSelf && !hit.isInside && !other.model.thin && overhang() > ContactTuning.INSET * spacing) {
    // Beside an edge, a node lies under a face's plane without being in the body. Pushing it out would add energy.
    const earned = past ? past.depth : 0;
    if (gap < -earned) gap = max(gap, -max(depthInside(other, ContactTuning.MARGIN * spacing - gap), earned));
  }
  open();
  addSample(body, sample, 1);
  turnToFarSide();
  addSample(other, farSample, -1);
  close(island, body, pair, candidate, gap, body.model.surface.areas[node] / 2, 0);
}

/** Sets `farSample` and `normal`. The search was among flat triangles, and a solid's true face is curved. */
function measureHit(other: SoftBody): void {
  v3.copy(normal, hit.normal);
  if (other.model.thin) {
    farSample.measure(other.surface, hit.nodes, hit.weights, 3);
    return;
  }
  const nodes = other.model.surface.triangleFaces.from(PATCH_SIZE * hit.face);
  const place = placeOnPatch(apart, hit.weights, nodes[0] === hit.nodes[0]);
  farSample.measure(other.surface, nodes, patchWeights(farWeights, place), PATCH_SIZE);
  // Where a face is crushed to a fold, its own normal may point anywhere.
  patchNormal(curved, other.surface.positions, nodes, place);
  if (v3.dot(curved, normal) > ContactTuning.CREASE) v3.copy(normal, curved);
}

/** How far `point` lies inside the other body's true surface. Zero if it is outside, or farther than `reach`. */
function depthInside(other: SoftBody, reach: f64): f64 {
  const isFound = other.surface.skinFaces.find(v3.add(query, shift, point), reach, null, -1, -1);
  return isFound && hit.isInside ? v3.length(hit.offset) : 0;
}

/** The place among the other body's creases of the one that a crease passes nearest, or −1. */
function nearestCrease(body: SoftBody, crease: Ints, other: SoftBody, reach: f64, isKnown: bool): i32 {
  const own = body.surface;
  const far = other.surface;
  const lanes = far.creaseLanes;
  const rest = body.model.surface.restPositions;
  const deepest = min(body.model.surface.creaseDepth, other.model.surface.creaseDepth);
  const sunk = own.creaseLanes.sunk + lanes.sunk;
  v3.add(query, shift, v3.at(own.inset, crease[0]));
  v3.subtract(outward, v3.at(own.inset, crease[1]), v3.at(own.inset, crease[0]));
  let found = -1;
  for (let batch = 0; batch < lanes.batchCount; batch++) {
    // One that is known may cross beyond the insets' ends.
    for (
      let bits = lanes.near(batch, query, outward, reach + 2 * sunk, isKnown ? 1 : ROUNDING);
      bits;
      bits &= bits - 1
    ) {
      const place = CREASE_SIZE * (4 * batch + ctz(bits));
      const farCrease = far.creases.from(place);
      if (!crossing.measure(own, crease, far, farCrease, shift, isKnown)) continue;
      if (abs(crossing.gap) >= reach || crossing.gap <= -deepest || !crossing.isOutside(own, crease, far, farCrease))
        continue;
      if (far === own && v3.distance(v3.at(rest, crease[0]), v3.at(rest, farCrease[0])) < 2 * body.model.spacing)
        continue;
      reach = abs(crossing.gap);
      found = place;
    }
  }
  return found;
}

function creaseAgainstCreases(island: Island, body: SoftBody, pair: Pair, at: i32, other: SoftBody): void {
  const own = body.surface;
  const far = other.surface;
  const model = body.model;
  const crease = own.creases.from(at);
  const candidate = model.surface.pointCount + at / CREASE_SIZE;
  const past = !model.thin && !other.model.thin ? body.history.find(pair.id, candidate) : null;
  // A contact under load lasts until the creases slide off each other, or it would come and go as it moved them.
  let found = past && past.normalForce > 0 ? i32(past.anchor[0]) : -1;
  if (found < 0 || !crossing.measure(own, crease, far, far.creases.from(found), shift, true)) {
    const reach = reachTo(v3.at(own.step, crease[0]), other.motion, island.step.h) + marginOf(body);
    found = nearestCrease(body, crease, other, reach, past !== null);
    if (found < 0) return;
    crossing.measure(own, crease, far, far.creases.from(found), shift, past !== null);
  }
  anchor[0] = found;
  measureCrease(ownSample, body, at, crossing.ownShare);
  measureCrease(farSample, other, found, crossing.farShare);
  v3.copy(point, ownSample.position);
  v3.copy(normal, crossing.normal);
  open();
  addCreaseSample(body, ownSample, 1);
  turnToFarSide();
  addCreaseSample(other, farSample, -1);
  const gap = v3.dot(normal, v3.subtract(apart, v3.add(apart, shift, point), farSample.position));
  const area = model.thin ? model.contactArea : model.surface.areas[crease[0]];
  close(island, body, pair, candidate, gap, area / 2, 0);
}

/** The search was among straight creases, and a solid's true edge is curved. */
function measureCrease(sample: Sample, body: SoftBody, at: i32, share: f64): void {
  const surface = body.model.surface;
  const nodes = scratch.ints(3);
  nodes.copy(surface.creases.from(at), 2);
  nodes[2] = body.model.isThin ? nodes[1] : surface.creaseCorners[at / CREASE_SIZE];
  const bend = nodes[2] === nodes[1] ? 0 : share * (1 - share);
  const weights = v3.set(scratch.doubles(3), 1 - share - bend / 2, share + bend, -bend / 2);
  sample.measure(body.surface, nodes, weights, bend > 0 ? 3 : 2);
}
