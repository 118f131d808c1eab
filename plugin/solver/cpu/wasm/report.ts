// The step's last stage: what the host is told of each soft body, and what its contacts leave to the next step.
import { square } from "./math/scalar";
import * as v3 from "./math/vec3";
import { Doubles } from "./memory";
import { Motion, SoftStep } from "./shared";
import { Island } from "./state/island";
import { SoftBody } from "./state/soft-body";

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
  let wasTouching = false;
  let bearsLoad = false;
  let end = first;
  for (; end < body.endContact && contacts[end].pair === pair; end++) {
    if (contacts[end].pastNormalForce > 0) wasTouching = true;
    if (contacts[end].normalForce > 0) bearsLoad = true;
  }
  // The step places nodes only to within its tolerance, so under a load it cannot tell so small a gap from a touch.
  const precision = bearsLoad ? island.step.tolerance * square(island.step.implicitStep) : 0;
  let total: f64 = 0;
  for (let index = first; index < end; index++) {
    const contact = contacts[index];
    const law = contact.law;
    const past = body.history.at(index - body.firstContact);
    past.pairId = pair.id;
    past.candidate = contact.candidate;
    past.depth = law.depth(contact.values);
    past.normalForce = contact.normalForce;
    past.approach = wasTouching || contact.normalForce === 0 ? 0 : contact.approach;
    v3.copy(past.normal, law.normal);
    v3.copy(past.shear, law.shear);
    v3.copy(past.slip, law.slip);
    v3.copy(past.anchor, contact.anchor);
    v3.copy(past.force, contact.force);
    if (contact.normalForce === 0 && past.depth <= -precision) continue;
    pair.count++;
    pair.force += contact.acted;
    const share = bearsLoad ? contact.normalForce : past.depth;
    total += share;
    v3.addScaled(pair.point, contact.point, share);
    v3.addScaled(pair.normal, law.normal, share);
  }
  pair.force = max(pair.force, 0);
  v3.scale(pair.point, pair.point, 1 / total);
  v3.normalize(pair.normal, pair.normal);
  body.input.contactCount += pair.count;
  return end;
}
