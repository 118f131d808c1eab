// Where a sheet has passed through itself, its contacts would keep it so. There they are let go, and each edge that
// pierces a face is drawn the way that shortens the line in which the layers cross, as Volino and Magnenat-Thalmann do.
// The twin of shaders/detect/tangles.wgsl.
import { cross, mul, plus, splat, sub, sum, sums, widen } from "../math/quad";
import * as v3 from "../math/vec3";
import { Ints, Quads, scratch, statics } from "../memory";
import { CREASE_SIZE, Pair } from "../shared";
import { Island } from "../state/island";
import { SoftBody } from "../state/soft-body";
import { addPoint, anchor, close, normal, open, point, turnToFarSide } from "./draft";

/** What `pierces` leaves: how far along the edge it is, its weights in the face, and the face's normal. */
let share: f64;
const weights = v3.vec3();
const facing = statics.quads(1);
const pull = v3.vec3();

/** For each node, whether it is of an edge that was drawn out in the last step, or of the face that this pierced. */
export function findTangledNodes(body: SoftBody, pair: Pair): Ints {
  const surface = body.model.surface;
  const tangled = scratch.ints(body.nodeCount);
  for (let index = 0; index < body.history.count; index++) {
    const past = body.history.at(index);
    if (past.pairId !== pair.id || past.anchor[1] === 0) continue;
    const edge = surface.creases.from(CREASE_SIZE * (i32(past.anchor[1]) - 1));
    tangled[edge[0]] = tangled[edge[1]] = 1;
    for (let corner = 0; corner < 3; corner++) tangled[surface.triangles[3 * i32(past.anchor[0]) + corner]] = 1;
  }
  return tangled;
}

/** When the step begins. `paths` are those of the sheet's `SweptTree`. */
// prettier-ignore
export function pierces(paths: Quads, edge: Ints, face: Ints): bool {
  const corner = paths[2 * face[0]], b = sub(paths[2 * face[1]], corner), c = sub(paths[2 * face[2]], corner);
  const from = sub(paths[2 * edge[0]], corner), to = sub(paths[2 * edge[1]], corner);
  const N = cross(b, c), before = sum(mul(N, from)), after = sum(mul(N, to));
  if (!(before * after < 0)) return false;
  share = before / (before - after);
  facing[0] = N;
  const p = plus(from, splat(share), sub(to, from));
  widen(weights, sums(mul(N, N), mul(cross(p, c), N), mul(cross(b, p), N)));
  v3.scale(weights, weights, 1 / weights[0]);
  weights[0] -= weights[1] + weights[2];
  return min(weights[0], min(weights[1], weights[2])) > 0;
}

/** Makes the contact of the edge at this place among the creases. Its anchor is the face, and the edge's number from 1. */
// prettier-ignore
export function drawOut(island: Island, body: SoftBody, pair: Pair, candidate: i32, at: i32, face: i32): void {
  const surface = body.model.surface, edge = surface.creases.from(at), nodes = surface.triangles.from(3 * face);
  const paths = body.surface.sweptTree.paths, from = paths[2 * edge[0]], along = sub(paths[2 * edge[1]], from);
  pierces(paths, edge, nodes);
  const N = facing[0], rise = sum(mul(N, along));
  v3.clear(normal);
  for (let side = 2; side < CREASE_SIZE; side++) {
    // The triangle on this side of the edge crosses the face in this direction.
    const wing = sub(paths[2 * edge[side]], from), line = plus(wing, along, splat(-sum(mul(N, wing)) / rise));
    widen(pull, plus(line, N, splat(-sum(mul(line, along)) / rise)));
    v3.addScaled(normal, pull, 1 / sqrt(sum(mul(line, line)) + f32.MIN_NORMAL_VALUE));
  }
  v3.normalize(normal, normal);
  v3.addScaled(v3.scale(point, v3.at(body.positions, edge[0]), 1 - share), v3.at(body.positions, edge[1]), share);
  v3.set(anchor, face, at / CREASE_SIZE + 1, 0);
  open();
  addPoint(body, edge[0], 1 - share);
  addPoint(body, edge[1], share);
  turnToFarSide();
  for (let corner = 0; corner < 3; corner++) addPoint(body, nodes[corner], -weights[corner]);
  close(island, body, pair, candidate, 0, surface.areas[edge[0]] / 2, 0);
}
