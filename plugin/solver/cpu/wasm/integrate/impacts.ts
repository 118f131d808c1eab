// Which bodies the step found in an impact that was too brief for it. See `setImpact` in contact/law.ts.
import { Link } from "../assemble/link";
import { Doubles } from "../memory";
import { ContactTuning } from "../shared";
import { Island } from "../state/island";

/** By the bodies' places. Bodies that act on each other share the largest, or they would not keep their momentum. */
export function findAbsorptions(out: Doubles, island: Island): void {
  const contacts = island.contacts;
  const rows = island.rows;
  let isSpreading = markPairs(out, island);
  for (let index = 0; index < rows.length; index++)
    if (rows[index].isInImpact && raise(out, rows[index], 1)) isSpreading = true;
  while (isSpreading) {
    isSpreading = false;
    for (let index = 0; index < rows.length; index++) if (raise(out, rows[index], 0)) isSpreading = true;
    for (let index = 0; index < contacts.length; index++) {
      const contact = contacts[index];
      if (contact.normalForce + contact.pastNormalForce > 0 && raise(out, contact, 0)) isSpreading = true;
    }
  }
}

/** Returns whether any pair is in an impact. */
function markPairs(out: Doubles, island: Island): bool {
  const contacts = island.contacts;
  let isAny = false;
  for (let index = 0; index < contacts.length;) {
    const first = contacts[index];
    const pair = first.pair;
    let now: f64 = 0;
    let before: f64 = 0;
    let approach: f64 = 0;
    for (; index < contacts.length && contacts[index].pair === pair; index++) {
      now += contacts[index].normalForce;
      before += contacts[index].pastNormalForce;
      approach += contacts[index].pastApproach;
    }
    const least = ContactTuning.IMPACT_CHANGE * max(now, before) + ContactTuning.IMPACT_ACCELERATION * pair.mass;
    if ((approach > 0 || abs(now - before) > least) && raise(out, first, pair.absorption)) isAny = true;
  }
  return isAny;
}

/** Gives each of a link's bodies the largest that any has, and at least `least`. Returns whether that changed one. */
function raise(absorptions: Doubles, link: Link, least: f64): bool {
  let largest = least;
  let smallest: f64 = Infinity;
  for (let index = 0; index < link.entryCount; index++) {
    largest = max(largest, absorptions[link.entries[index].body.index]);
    smallest = min(smallest, absorptions[link.entries[index].body.index]);
  }
  if (!(smallest < largest)) return false;
  for (let index = 0; index < link.entryCount; index++) absorptions[link.entries[index].body.index] = largest;
  return true;
}
