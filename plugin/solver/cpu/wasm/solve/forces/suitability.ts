// Which islands are solved for their contact forces. Newton's method takes all others.
import { suitsBatches } from "../../assemble/batch-elasticity";
import { Body } from "../../state/body";
import { Island } from "../../state/island";
import { SoftBody } from "../../state/soft-body";

/**
 * A body is stiff when its shear stiffness is this many times its inertia term: about when a wave crosses it in a
 * step. Gauss–Seidel is slow to share a load between such a body and anything as stiff, and it would jitter.
 */
const STIFF_RATIO: f64 = 1.5;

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
  let isReady = true;
  for (let index = 0; index < island.softs.length; index++) {
    const body = island.softs[index];
    const pinning = body.pinning;
    const mu = body.mu / body.inertia;
    body.restInverse = body.factorChoices.obtain(
      pinning.inverses,
      pinning.serial,
      body.model,
      mu,
      body.lambda / body.inertia,
    );
    if (!body.restInverse) isReady = false;
  }
  return isReady;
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
