// The twin is `variantOf` in shaders/detect/draft.wgsl.
import { Contact } from "../assemble/contact";
import { Pair } from "../shared";
import { SoftBody } from "../state/soft-body";

/** The properties of the two materials that meet at a contact. See `Pair.variants` in solver/step.ts. */
export function variantOf(body: SoftBody, pair: Pair, contact: Contact): Pair {
  if (!pair.hasVariants) return pair;
  const own = materialAmong(contact, 0, contact.ownCount);
  const other = pair.soft !== 0 ? materialAmong(contact, contact.ownCount, contact.entryCount) : 0;
  return body.input.pairVariants[pair.firstVariant + own + max(body.input.materials.length, 1) * other];
}

/** That of the node with the most weight in a run of one body's entries. */
function materialAmong(contact: Contact, first: i32, end: i32): i32 {
  let heaviest = contact.entries[first];
  for (let index = first + 1; index < end; index++)
    if (abs(contact.entries[index].weight) > abs(heaviest.weight)) heaviest = contact.entries[index];
  const table = changetype<SoftBody>(heaviest.body).makeup.table;
  return table ? table.nodeMaterials[heaviest.node] : 0;
}
