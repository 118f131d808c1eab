// The stages on either side of the solve: each body's prediction, and its new state.
import { Row } from "../assemble/row";
import { Arena } from "../memory";
import { ContactTuning } from "../shared";
import { keep, lookUp } from "../state/handles";
import { Island } from "../state/island";
import { RigidBody } from "../state/rigid-body";
import { SoftBody } from "../state/soft-body";
import { finishSoft } from "./advance";
import { beginSoft } from "./predict";
import { beginRigid, finishRigid } from "./rigid-body";

/** Gathers the island's bodies and rows, and makes the first guess. */
export function predict(island: Island): void {
  const input = island.input;
  for (let index = 0; index < input.softs.length; index++) {
    const body = lookUp<SoftBody>(input.softs[index].handle);
    beginSoft(body, input.softs[index], island.step);
    island.add(body);
  }
  for (let index = 0; index < input.rigids.length; index++) {
    const body = obtainRigid(input.rigids[index].handle);
    beginRigid(body, input.rigids[index], island.step);
    island.add(body);
  }
  for (let index = 0; index < input.rows.length; index++) {
    const row = obtainRow(input.rows[index].handle);
    row.begin(input.rows[index]);
    island.rows.push(row);
  }
}

export function obtainRigid(handle: i32): RigidBody {
  const known = lookUp<RigidBody | null>(handle);
  if (known) return known;
  const arena = Arena.create();
  return keep<RigidBody>(handle, arena, RigidBody.create(arena));
}

export function obtainRow(handle: i32): Row {
  const known = lookUp<Row | null>(handle);
  if (known) return known;
  const arena = Arena.create();
  return keep<Row>(handle, arena, Row.create(arena));
}

export function integrate(island: Island): void {
  const step = island.step;
  const failed = island.input.failed;
  const absorption = failed || step.carry === 0 ? 0 : absorptionOf(island);
  for (let index = 0; index < island.softs.length; index++) finishSoft(island.softs[index], step, failed, absorption);
  for (let index = 0; index < island.rigids.length; index++)
    finishRigid(island.rigids[index], step, failed, absorption, island.softs[0].input.gravity);
  for (let index = 0; index < island.rows.length; index++) island.rows[index].finish(failed);
}

/** The largest among the stops and the pairs that the step found in an impact. */
function absorptionOf(island: Island): f64 {
  const contacts = island.contacts;
  for (let index = 0; index < island.rows.length; index++) if (island.rows[index].isInImpact) return 1;
  let largest: f64 = 0;
  for (let index = 0; index < contacts.length;) {
    const pair = contacts[index].pair;
    let now: f64 = 0;
    let before: f64 = 0;
    let approach: f64 = 0;
    for (; index < contacts.length && contacts[index].pair === pair; index++) {
      now += contacts[index].normalForce;
      before += contacts[index].pastNormalForce;
      approach += contacts[index].pastApproach;
    }
    const least = ContactTuning.IMPACT_CHANGE * max(now, before) + ContactTuning.IMPACT_ACCELERATION * pair.mass;
    if (approach > 0 || abs(now - before) > least) largest = max(largest, pair.absorption);
  }
  return largest;
}
