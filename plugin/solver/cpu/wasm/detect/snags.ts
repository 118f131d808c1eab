// A contact holds its plane for a whole step, so cloth can run round a corner only so fast. Beyond that it is caught, and
// what nothing can stop would stretch it without end. The twin of shaders/detect/snags.wgsl.
import { Link } from "../assemble/link";
import * as v3 from "../math/vec3";
import { Pair, SheetTuning } from "../shared";
import { SoftBody } from "../state/soft-body";

/** Whether a contact has caught a fabric and must let it go. */
export function isSnag(draft: Link, body: SoftBody, pair: Pair): bool {
  const moduli = body.input.sheetModuli;
  const collider = pair.collider;
  if (!moduli || !collider || collider.rigid !== 0) return false;
  if (!(body.heaviestLoad > moduli.stretching * moduli.stretchLimit * body.model.spacing)) return false;
  const longest = 1 + SheetTuning.SNAG_STRETCH * moduli.stretchLimit;
  for (let index = 0; index < draft.entryCount; index++)
    if (isStretched(body, draft.entries[index].node, longest)) return true;
  return false;
}

function isStretched(body: SoftBody, node: i32, longest: f64): bool {
  const neighbours = body.model.mass;
  const rest = body.model.positions;
  for (let entry = neighbours.starts[node]; entry < neighbours.starts[node + 1]; entry++) {
    const other = neighbours.items[entry];
    const length = v3.distance(v3.at(body.positions, node), v3.at(body.positions, other));
    if (length > longest * v3.distance(v3.at(rest, node), v3.at(rest, other))) return true;
  }
  return false;
}
