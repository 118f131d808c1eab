// See `CRUSH_DELAY` in solver/settings.ts.
import * as m3 from "../math/mat3";
import * as v3 from "../math/vec3";
import { Doubles, Ints } from "../memory";
import { Tuning } from "../shared";
import { SoftBody } from "../state/soft-body";

const T10_NODES = 10;
/** For each corner, the middles of its edges to the next three. */
const MIDDLES: StaticArray<i32> = [4, 6, 7, 5, 8, 4, 9, 6, 5, 7, 8, 9];

const edges = m3.mat3();

/** Whether the body has come out of a crush with a corner folded in. Call it once in each step of `h`. */
export function isLeftFolded(body: SoftBody, h: f64): bool {
  const model = body.model;
  const wasWaiting = body.crushLeft > 0;
  const isCrushed = body.energy > Tuning.CRUSH_ENERGY * body.input.material.mu * model.volume;
  body.crushLeft = isCrushed ? Tuning.CRUSH_DELAY : max(body.crushLeft - h, 0);
  if (!wasWaiting || body.crushLeft > 0 || model.nodesPerElement !== T10_NODES) return false;
  for (let element = 0; element < model.elementCount; element++) {
    const nodes = model.connectivity.from(T10_NODES * element);
    for (let corner = 0; corner < 4; corner++)
      if (cornerVolume(body.positions, nodes, corner) * cornerVolume(model.positions, nodes, corner) < 0) return true;
  }
  return false;
}

/** Of the tangents of the corner's three edges. */
function cornerVolume(positions: Doubles, nodes: Ints, corner: i32): f64 {
  for (let edge = 0; edge < 3; edge++) {
    const tangent = v3.scale(v3.at(edges, edge), v3.at(positions, nodes[MIDDLES[3 * corner + edge]]), 4);
    v3.addScaled(tangent, v3.at(positions, nodes[corner]), -3);
    v3.addScaled(tangent, v3.at(positions, nodes[(corner + edge + 1) % 4]), -1);
  }
  return m3.determinant(edges);
}
