// See `DEEPEST_PRESS` in contact/settings.ts. The twin of shaders/detect/pose-overlap.wgsl.
import { Link } from "../assemble/link";
import * as v3 from "../math/vec3";
import { Vec3 } from "../math/vec3";
import { ContactTuning } from "../shared";
import { SoftBody } from "../state/soft-body";

const offset = v3.vec3();

/** How much of a contact's overlap is let be, because only animation moves its two sides and their flesh has no more to give. */
export function excusedOverlap(contact: Link, normal: Vec3, gap: f64, spacing: f64): f64 {
  let posedGap = gap + v3.dot(normal, contact.base);
  let give: f64 = 0;
  v3.clear(offset);
  for (let index = 0; index < contact.entryCount; index++) {
    const entry = contact.entries[index];
    const body = changetype<SoftBody>(entry.body);
    if (entry.body.isRigid || !body.posed) return 0;
    const targets = body.input.targets!;
    const node = entry.node;
    const weight = entry.weight;
    v3.addScaled(offset, v3.at(body.positions, node), weight);
    v3.addScaled(offset, v3.at(targets.positions, node), -weight);
    v3.addScaled(offset, v3.at(targets.moves, node), weight);
    posedGap += weight * v3.dot(normal, v3.at(targets.moves, node));
    give += abs(weight) * ContactTuning.DEEPEST_PRESS * targets.depths[node] * body.model.radius;
  }
  posedGap -= v3.dot(normal, offset);
  // What has been dragged aside has that much less to give, so friction lets go of it.
  const left = max(give - v3.length(v3.reject(offset, offset, normal)), 0);
  return max(-posedGap - (give > 0 ? left : ContactTuning.HELD_PRESS * spacing), 0);
}
