// The step's last stage: what the host is told of each soft body, and what its contacts leave to the next step.
import { Contact } from "./assemble/contact";
import { square } from "./math/scalar";
import * as v3 from "./math/vec3";
import { Doubles, statics } from "./memory";
import { ContactTuning, Motion, Pair, SoftStep } from "./shared";
import { Island } from "./state/island";
import { SoftBody } from "./state/soft-body";

/** For each of a pair's results: the normal of its first contact, and the sum of its contacts' shares. */
const seeds = statics.doubles(3 * i32(ContactTuning.NORMALS_PER_PAIR));
const totals = statics.doubles(i32(ContactTuning.NORMALS_PER_PAIR));

export function report(island: Island): void {
  for (let index = 0; index < island.softs.length; index++) {
    const body = island.softs[index];
    if (island.input.failed) body.endContact = body.firstContact;
    body.history.restart(body.endContact - body.firstContact);
    for (let first = body.firstContact; first < body.endContact;) first = reportPair(island, body, first);
    reportNodes(body, body.input);
  }
}

export function reportNodes(body: SoftBody, out: SoftStep): void {
  changetype<Doubles>(out.motion).copy(changetype<Doubles>(body.motion), Motion.SIZE);
  out.positions.copy(body.positions, body.size);
}

/** Of the pair whose contacts begin at `first`. Returns where they end. */
function reportPair(island: Island, body: SoftBody, first: i32): i32 {
  const contacts = island.contacts;
  const pair = contacts[first].pair;
  let wasPressed = false;
  let end = first;
  // The step places nodes only to within its tolerance, so under a load it cannot tell so small a gap from a touch.
  let precision: f64 = 0;
  for (; end < body.endContact && contacts[end].pair === pair; end++) {
    if (contacts[end].pastNormalForce > 0) wasPressed = true;
    if (contacts[end].normalForce > 0) precision = island.step.tolerance * square(island.step.implicitStep);
  }
  const slack = pair.modulus > 0 ? ContactTuning.TOUCH_SLACK * body.model.spacing : 0;
  for (let index = first; index < end; index++) {
    const contact = contacts[index];
    const law = contact.law;
    const past = body.history.at(index - body.firstContact);
    past.pairId = pair.id;
    past.candidate = contact.candidate;
    past.depth = law.depth(contact.values);
    past.trueDepth = past.depth + contact.withheld;
    past.normalForce = contact.normalForce;
    const isBlow = !wasPressed && contact.normalForce > 0 && contact.approach > ContactTuning.REBOUND_SPEED;
    past.isRebounding = pair.rebound * contact.pastApproach * contact.normalForce > 0 && !contact.wasRebounding;
    past.approach = isBlow ? contact.approach : past.isRebounding ? contact.pastApproach : 0;
    v3.copy(past.normal, law.normal);
    v3.copy(past.shear, law.shear);
    v3.copy(past.slip, law.slip);
    v3.copy(past.anchor, contact.anchor);
    v3.copy(past.force, contact.force);
    past.isTouching = contact.normalForce > 0 || past.depth > (contact.wasTouching ? -slack : -precision);
    if (!past.isTouching) continue;
    // Where there is a load, what only touches hardly counts.
    gather(pair, contact, contact.normalForce + f32.EPSILON * pair.mass);
    body.input.contactCount++;
  }
  for (let index = 0; index < pair.results.length && pair.results[index].count > 0; index++) {
    const result = pair.results[index];
    result.force = max(result.force, 0);
    result.speed /= totals[index];
    v3.scale(result.point, result.point, 1 / totals[index]);
    v3.normalize(result.normal, result.normal);
  }
  return end;
}

/** Adds a contact to the first result that faces its way, or to the last if none does. */
function gather(pair: Pair, contact: Contact, share: f64): void {
  const normal = contact.law.normal;
  let index = 0;
  for (; index + 1 < pair.results.length && pair.results[index].count > 0; index++)
    if (v3.dot(v3.at(seeds, index), normal) > ContactTuning.CREASE) break;
  const result = pair.results[index];
  if (result.count++ === 0) {
    v3.copy(v3.at(seeds, index), normal);
    totals[index] = 0;
  }
  totals[index] += share;
  result.force += contact.acted;
  result.speed += share * contact.approach;
  v3.addScaled(result.point, contact.point, share);
  v3.addScaled(result.normal, normal, share);
}
