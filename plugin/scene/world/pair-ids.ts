import type { PlacedPart } from "../../havok/placed-part";

/** Ids travel as f32. */
const ID_LIMIT = 2 ** 24;
let lastId = 0;

export function nextPairId(): number {
  return (lastId = (lastId % (ID_LIMIT - 1)) + 1);
}

export function idOf(part: PlacedPart): number {
  return (part.id ||= nextPairId());
}
