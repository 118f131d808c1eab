// Contacts with a sheet, which has no inside to tell which side of it a thing belongs on. That is the side where the step
// begins, unless the last one pushed it through. The twin of shaders/detect/sheet-contacts.wgsl.
import { add, cross, mul, narrow, sub, sums } from "../math/quad";
import { square } from "../math/scalar";
import * as v3 from "../math/vec3";
import { Vec3 } from "../math/vec3";
import { Ints, Quads, statics } from "../memory";
import { ContactTuning, CREASE_SIZE, Pair, SheetTuning } from "../shared";
import { Island } from "../state/island";
import { SoftBody } from "../state/soft-body";
import { approach, change, start } from "./approach";
import { addPoint, anchor, close, marginOf, normal, open, point, turnToFarSide } from "./draft";
import { drawOut, pierces } from "./tangles";

const SLOTS = i32(SheetTuning.SHEET_SLOTS);

/** The path of the point, or those of the edge's two ends, in the sheet's frame. */
const own = statics.quads(4);
const weights = v3.vec3();
const outward = v3.vec3();
/** For each slot: the face, or the place among the triangles' corners of the edge, that ranks lowest in it. A pierced face ranks −∞. */
const nearest = statics.ints(SLOTS);
const ranks = statics.doubles(SLOTS);

/** `shift` takes the body's positions into the sheet's. */
// prettier-ignore
export function nodeAgainstSheet(island: Island, body: SoftBody, pair: Pair, node: i32, sheet: SoftBody, shift: Vec3): void {
  const surface = body.surface, triangles = sheet.model.surface.triangles;
  v3.subtract(outward, v3.copy(point, v3.at(surface.positions, node)), v3.at(surface.inset, node));
  own[0] = add(narrow(shift), narrow(v3.at(surface.inset, node)));
  own[1] = narrow(v3.at(surface.step, node));
  const thickness = thicknessBetween(body, sheet) + v3.length(outward), reach = thickness + marginOf(body);
  const tree = sheet.surface.sweptTree, faces = tree.search(own, 1, reach);
  const tangled = surface.tangled, isTangled = sheet === body && tangled[node] > 0;
  clearSlots(reach);
  for (let index = 0; index < faces.length; index++) {
    const nodes = triangles.from(3 * faces[index]);
    if (sheet === body && holds(nodes, node)) continue;
    if (isTangled && (tangled[nodes[0]] | tangled[nodes[1]] | tangled[nodes[2]])) continue;
    const slot = faces[index] % SLOTS, rank = measureFace(tree.paths, nodes, thickness, ranks[slot]);
    if (!(rank < ranks[slot])) continue;
    ranks[slot] = rank;
    nearest[slot] = faces[index];
  }
  for (let slot = 0; slot < SLOTS; slot++) {
    const face = nearest[slot], nodes = triangles.from(3 * face);
    if (face < 0) continue;
    measureFace(tree.paths, nodes, thickness, reach);
    let borders = borderAt(body, node);
    for (let corner = 0; corner < 3; corner++) borders += weights[corner] * borderAt(sheet, nodes[corner]);
    if (abuts(borders, thickness)) continue;
    const height = takeSide(wasPushedThrough(body, pair, SLOTS * node, sheet, face, thickness));
    if (v3.dot(normal, outward) > 0) continue;
    v3.set(anchor, face, 0, 0);
    open();
    addPoint(body, node, 1);
    turnToFarSide();
    for (let corner = 0; corner < 3; corner++) addPoint(sheet, nodes[corner], -weights[corner]);
    const gap = height + v3.dot(normal, outward) - thicknessBetween(body, sheet) + body.model.skin;
    close(island, body, pair, SLOTS * node + slot, gap, body.model.surface.areas[node] / 2, 0);
  }
}

/** Of the edge at this place among a sheet's creases. */
// prettier-ignore
export function edgeAgainstSheet(island: Island, body: SoftBody, pair: Pair, at: i32, sheet: SoftBody, shift: Vec3): void {
  const edge = body.model.surface.creases.from(at), triangles = sheet.model.surface.triangles;
  for (let end = 0; end < 2; end++) {
    own[2 * end] = add(narrow(shift), narrow(v3.at(body.positions, edge[end])));
    own[2 * end + 1] = narrow(v3.at(body.step, edge[end]));
  }
  const thickness = thicknessBetween(body, sheet), reach = thickness + marginOf(body) / 2;
  const tree = sheet.surface.sweptTree, faces = tree.search(own, 2, reach);
  clearSlots(reach);
  const tangled = body.surface.tangled, isTangled = sheet === body && (tangled[edge[0]] | tangled[edge[1]]) > 0;
  const isInner = edge[2] !== edge[3], lowest = sheet === body ? min(edge[0], edge[1]) : 0;
  for (let index = 0; index < faces.length; index++) {
    const face = faces[index], slot = face % SLOTS, nodes = triangles.from(3 * face);
    if (sheet === body && !holds(nodes, edge[0]) && !holds(nodes, edge[1]) && pierces(tree.paths, edge, nodes)) {
      ranks[slot] = -Infinity;
      nearest[slot] = 3 * face;
    }
    for (let corner = 0; corner < 3; corner++) {
      const from = triangles[3 * face + corner], to = triangles[3 * face + (corner < 2 ? corner + 1 : 0)];
      // Two faces run along an inner edge, one each way, and two edges of one sheet need meet only once. A border that is
      // passed over so finds this edge itself.
      if (isInner && (from > to || from < lowest)) continue;
      if (sheet === body && (from === edge[0] || from === edge[1] || to === edge[0] || to === edge[1])) continue;
      if (isTangled && (tangled[from] | tangled[to])) continue;
      if (!measureEdge(tree.paths, from, to, thickness, ranks[slot])) continue;
      ranks[slot] = approach.rank;
      nearest[slot] = 3 * face + corner;
    }
  }
  const first = SLOTS * (body.nodeCount + at / CREASE_SIZE);
  for (let slot = 0; slot < SLOTS; slot++) {
    const place = nearest[slot];
    if (place < 0) continue;
    if (ranks[slot] === -Infinity) {
      drawOut(island, body, pair, first + slot, at, place / 3);
      continue;
    }
    const from = triangles[place], to = triangles[place % 3 < 2 ? place + 1 : place - 2];
    measureEdge(tree.paths, from, to, thickness, reach);
    if (abuts(borderAlong(body, edge[0], edge[1], approach.t) + borderAlong(sheet, from, to, approach.s), thickness)) continue;
    const height = takeSide(wasPushedThrough(body, pair, first, sheet, place / 3, thickness));
    v3.addScaled(v3.scale(point, v3.at(body.positions, edge[0]), 1 - approach.t), v3.at(body.positions, edge[1]), approach.t);
    v3.set(anchor, place / 3, 0, 0);
    open();
    addPoint(body, edge[0], 1 - approach.t);
    addPoint(body, edge[1], approach.t);
    turnToFarSide();
    addPoint(sheet, from, approach.s - 1);
    addPoint(sheet, to, -approach.s);
    close(island, body, pair, first + slot, height - thickness + body.model.skin, body.model.surface.areas[edge[0]] / 2, 0);
  }
}

function clearSlots(reach: f64): void {
  for (let slot = 0; slot < SLOTS; slot++) {
    nearest[slot] = -1;
    ranks[slot] = reach;
  }
}

function thicknessBetween(body: SoftBody, sheet: SoftBody): f64 {
  return (body.model.skin + sheet.model.skin) * (body.model.sheet ? SheetTuning.LAYER_GAP : 1);
}

function borderAt(body: SoftBody, point: i32): f64 {
  return f64(body.model.surface.borders[point]);
}

function borderAlong(body: SoftBody, from: i32, to: i32, share: f64): f64 {
  return (1 - share) * borderAt(body, from) + share * borderAt(body, to);
}

/**
 * Whether the last `approach` is of two borders that lie side by side, as the lips of a cut do. Neither is on top, so
 * contacts would lift each over the other in turn, like a zip. `borders` adds up how near each is to its border.
 */
function abuts(borders: f64, thickness: f64): bool {
  return borders > 1 && abs(approach.height) < thickness / 2;
}

/** Writes `weights`, and returns the point's rank. That is infinite unless it is over the face. */
function measureFace(paths: Quads, nodes: Ints, thickness: f64, limit: f64): f64 {
  const corner = paths.from(2 * nodes[0]);
  span(0, corner, paths.from(2 * nodes[1]));
  span(1, corner, paths.from(2 * nodes[2]));
  span(2, corner, own);
  if (!approach.measure(thickness, limit)) return Infinity;
  v3.set(weights, max(1 - approach.s - approach.t, 0), max(approach.s, 0), max(approach.t, 0));
  v3.scale(weights, weights, 1 / (weights[0] + weights[1] + weights[2]));
  const aside = approach.distanceFrom(weights[1], weights[2]);
  // Beyond an edge, it may still be over the ridge that the face makes with the next.
  return aside <= min(abs(approach.height), thickness) / 2 ? approach.rank + aside : Infinity;
}

/** Writes b, c or p, from one path to another. */
function span(vector: i32, from: Quads, to: Quads): void {
  start[vector] = sub(to[0], from[0]);
  change[vector] = sub(to[1], from[1]);
}

/** Whether the edge crosses one of the sheet's, and ranks below `limit`. Then s is along that, and t along its own. */
function measureEdge(paths: Quads, from: i32, to: i32, thickness: f64, limit: f64): bool {
  span(0, paths.from(2 * from), paths.from(2 * to));
  span(1, own.from(2), own);
  const across = cross(start[0], start[1]);
  const squares = sums(mul(across, across), mul(start[0], start[0]), mul(start[1], start[1]));
  const least = square(ContactTuning.CROSSING) * f32x4.extract_lane(squares, 1) * f32x4.extract_lane(squares, 2);
  if (!(f32x4.extract_lane(squares, 0) > least)) return false;
  span(2, paths.from(2 * from), own);
  return approach.measure(thickness, limit) && abs(approach.s - 0.5) <= 0.5 && abs(approach.t - 0.5) <= 0.5;
}

/**
 * Whether the last `approach` is just behind what a contact leant on, in any of the slots from `first`. One that has gone
 * far through is let go.
 */
function wasPushedThrough(body: SoftBody, pair: Pair, first: i32, sheet: SoftBody, face: i32, thickness: f64): bool {
  if (abs(approach.height) > thickness) return false;
  const triangles = sheet.model.surface.triangles;
  const nodes = triangles.from(3 * face);
  approach.normalToRef(normal, false);
  for (let slot = 0; slot < SLOTS; slot++) {
    const past = body.history.find(pair.id, first + slot);
    if (!past || past.normalForce === 0 || v3.dot(past.normal, normal) > ContactTuning.FACING) continue;
    const held = triangles.from(3 * i32(past.anchor[0]));
    if (holds(nodes, held[0]) || holds(nodes, held[1]) || holds(nodes, held[2])) return true;
  }
  return false;
}

/** Writes `normal` for the last `approach`, and returns the height along it. */
function takeSide(isThrough: bool): f64 {
  approach.normalToRef(normal, isThrough);
  return isThrough ? -abs(approach.height) : abs(approach.height);
}

function holds(face: Ints, node: i32): bool {
  return face[0] === node || face[1] === node || face[2] === node;
}
