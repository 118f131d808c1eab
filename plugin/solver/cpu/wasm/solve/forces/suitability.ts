// Which islands are solved for their contact forces. Newton's method takes all others.
import { suitsBatches } from "../../assemble/batch-elasticity";
import { square } from "../../math/scalar";
import { Step } from "../../shared";
import { Body } from "../../state/body";
import { Island } from "../../state/island";
import { SoftBody } from "../../state/soft-body";
import { RestInverse } from "./rest-inverse";

/**
 * A body is stiff when its shear stiffness is this many times its inertia term: about when a wave crosses it in a
 * step. Gauss–Seidel is slow to share a load between such a body and anything as stiff, and it would jitter.
 */
const STIFF_RATIO: f64 = 1.5;

/**
 * A step gives a factor that it lacks about as much work as Newton's method costs meanwhile. That is so many shares
 * among contacts, and one in flight.
 */
const SHARES_IN_CONTACT = 4;

/** If it says yes, every soft body has its `restInverse`. */
export function suitsForceSolver(island: Island): bool {
  if (island.rows.length > 0) return false;
  for (let index = 0; index < island.softs.length; index++)
    if (!isPlainSolid(island.softs[index], island)) return false;
  for (let index = 0; index < island.contacts.length; index++) {
    const contact = island.contacts[index];
    const isOnFixed = contact.ownCount === contact.entryCount;
    if (isStiff(contact.entries[0].body) && (isOnFixed || isStiff(contact.entries[contact.ownCount].body)))
      return false;
  }
  const shares = island.contacts.length > 0 ? SHARES_IN_CONTACT : 1;
  let isReady = true;
  for (let index = 0; index < island.softs.length; index++) {
    const body = island.softs[index];
    body.restInverse = obtainFactor(body, island.step, island.step.h, shares);
    if (!body.restInverse) isReady = false;
  }
  return isReady;
}

/** A body in flight has time to spare, and the frame in which it lands has none. Call it once the island is solved. */
export function prepareForBounces(island: Island): void {
  for (let index = 0; index < island.softs.length && island.contacts.length === 0; index++) {
    const body = island.softs[index];
    const h = body.input.bounceStep;
    if (h > 0 && h < island.step.h) obtainFactor(body, island.step, h, 1);
  }
}

/** For a step like this one, but of `h`. See `FactorChoices.obtain`. */
function obtainFactor(body: SoftBody, step: Step, h: f64, shares: i32): RestInverse | null {
  const material = body.input.material;
  const inertia = body.input.density / square((step.implicitStep * h) / step.h);
  const mu = (material.mu + material.viscousMu / h) / inertia;
  const lambda = (material.lambda + material.viscousLambda / h) / inertia;
  return body.factorChoices.obtain(body.pinning.inverses, body.pinning.serial, body.model, mu, lambda, shares);
}

function isPlainSolid(body: SoftBody, island: Island): bool {
  return suitsBatches(body, island.step) && body.input.loadTable === 0 && !body.isUntangling;
}

function isStiff(body: Body): bool {
  if (body.isRigid) return true;
  const soft = changetype<SoftBody>(body);
  const ratio = soft.mu / (STIFF_RATIO * soft.massTerm);
  // The body's size is the cube root of its volume.
  return ratio * ratio * ratio * soft.model.volume > 1;
}
