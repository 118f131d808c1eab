// Which side of something thin a point belongs on, once a blow has taken it through. The nearest plane says the wrong one.
// Each function is of the draft's `point` and `normal`. The twin of shaders/detect/sides.wgsl.
import * as m3 from "../math/mat3";
import * as v3 from "../math/vec3";
import { Vec3 } from "../math/vec3";
import { ContactTuning } from "../shared";
import { SoftBody } from "../state/soft-body";
import { marginOf, normal, point } from "./draft";
import { PastContact } from "./history";
import { PLANES_PER_NODE } from "./planes";
import { ShapeSearch } from "./shape-search";
import { firstCrossing } from "./shapes/tree";

const path = v3.vec3();
const crossed = v3.vec3();

/** Corrects `normal`, and returns the gap along it. The point's inset is at `inset`, and at `local` in the shape's frame. */
export function takeTrueSide(search: ShapeSearch, candidate: i32, node: i32, inset: Vec3, local: Vec3, gap: f64): f64 {
  const body = search.body;
  const past = body.history.find(search.pair.id, candidate);
  if (past && (isPastMiddle(past, gap) || isStillThrough(search, past, inset, local))) {
    v3.copy(normal, past.normal);
    return body.model.skin - past.trueDepth;
  }
  if (!body.model.sheet || !search.shape.isSheet || !isCutOff(search, node, local, gap)) return gap;
  v3.scale(normal, normal, -1);
  return -gap;
}

/** Whether it, or its inset, has been pushed past the middle of something thin. */
function isPastMiddle(past: PastContact, gap: f64): bool {
  return (past.trueDepth > 0 || gap < 0) && v3.dot(normal, past.normal) < -ContactTuning.SAME_PLANE;
}

/** Whether it is behind the triangle that it leant on. Inside a plank of triangles, the far face may be the nearest. */
function isStillThrough(search: ShapeSearch, past: PastContact, inset: Vec3, local: Vec3): bool {
  const depth = past.trueDepth - search.body.model.skin + v3.dot(past.normal, v3.subtract(path, point, inset));
  return search.shape.isSheet && depth > 0 && crosses(search, local, v3.scale(path, past.normal, 2 * depth));
}

/** Whether a mesh lies between a sheet's node and most of its neighbours. */
function isCutOff(search: ShapeSearch, node: i32, local: Vec3, gap: f64): bool {
  const body = search.body;
  const neighbours = body.model.mass;
  const first = neighbours.starts[node];
  const end = neighbours.starts[node + 1];
  let parted = 0;
  for (let entry = first; entry < end; entry++) {
    v3.subtract(path, v3.at(body.positions, neighbours.items[entry]), point);
    if (gap + v3.dot(normal, path) >= 0 || !crosses(search, local, path)) continue;
    // One that is known to have been pushed through belongs on this side.
    const past = body.history.find(search.pair.id, neighbours.items[entry] * PLANES_PER_NODE);
    if (!past || v3.dot(past.normal, normal) < 0) parted++;
  }
  return 2 * parted >= end - first;
}

function crosses(search: ShapeSearch, local: Vec3, way: Vec3): bool {
  return firstCrossing(search.shape, local, m3.applyTranspose(path, search.collider.rotation, way), crossed) < Infinity;
}

/** Whether it has got behind a mesh or a thin wall, with its body still in front. It must be let back through. */
export function isHooked(body: SoftBody, inset: Vec3, gap: f64): bool {
  const height = v3.dot(normal, point);
  const middle = (v3.dot(normal, body.motion.min) + v3.dot(normal, body.motion.max)) / 2;
  return height >= v3.dot(normal, inset) && middle < height - gap - marginOf(body);
}
