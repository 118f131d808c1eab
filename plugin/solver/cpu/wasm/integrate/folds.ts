// See `CRUSH_DELAY` in solver/settings.ts.
import { combine } from "../math/field";
import * as v3 from "../math/vec3";
import { Doubles, Ints, scratch } from "../memory";
import { Tuning } from "../shared";
import { SoftBody } from "../state/soft-body";

const T10_NODES = 10;
/** The ends of the edges whose middles are nodes 4 to 9. */
const ENDS: StaticArray<i32> = [0, 1, 1, 2, 0, 2, 0, 3, 1, 3, 2, 3];

const chord = v3.vec3();
const aside = v3.vec3();

/** Whether the body has come out of a crush with a corner folded in. Call it once in each step of `h`. */
export function isLeftFolded(body: SoftBody, h: f64, hasRows: bool): bool {
  const model = body.model;
  const wasWaiting = body.crushLeft > 0;
  const isStrained = body.energy > Tuning.CRUSH_ENERGY * body.input.material.mu * model.volume;
  // A fold can hold that much energy by itself, so only a body that something strains is still being crushed.
  const isCrushed = isStrained && (!wasWaiting || hasRows || isLoaded(body));
  body.crushLeft = isCrushed ? Tuning.CRUSH_DELAY : max(body.crushLeft - h, 0);
  if (!wasWaiting || body.crushLeft > 0 || model.nodesPerElement !== T10_NODES) return false;
  const positions = scratch.doubles(body.size);
  combine(positions, model.positions, body.strainingDisplacements, 1, body.size);
  for (let element = 0; element < model.elementCount; element++)
    for (let edge = 0; edge < 6; edge++)
      if (doublesBack(positions, model.connectivity.from(T10_NODES * element), edge)) return true;
  return false;
}

/** Its contacts count if they could have done the work of straining it. Those of a body that only lies there could not. */
function isLoaded(body: SoftBody): bool {
  const isPressed = body.history.totalLoad() * body.model.radius > body.energy;
  return body.hasLoads || body.pinnedCount > 0 || body.plasticity !== null || isPressed;
}

/** An edge does when its middle node is not over the middle half of its chord. */
function doublesBack(positions: Doubles, nodes: Ints, edge: i32): bool {
  const from = v3.at(positions, nodes[ENDS[2 * edge]]);
  v3.subtract(chord, v3.at(positions, nodes[ENDS[2 * edge + 1]]), from);
  v3.addScaled(v3.subtract(aside, v3.at(positions, nodes[4 + edge]), from), chord, -0.5);
  return 4 * abs(v3.dot(aside, chord)) > v3.dot(chord, chord);
}
