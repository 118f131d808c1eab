import type { Group } from "./neighbourhood";
import { idOf } from "./pair-ids";
import type { Resident } from "./resident";

/** Seconds of stillness after which a group sleeps. It must outlast the turning point of a slow wobble. */
const SLEEP_DELAY = 0.6;

/** Wakes a body whose surroundings have moved, changed or gone. */
function watch(resident: Resident): void {
  const { body, parts, softs } = resident;
  let signature = 0;
  for (const part of parts) {
    signature += idOf(part) + part.surface.friction + Number(part.surface.isTrigger);
    if (part.proxy.stillFor === 0) body.stillFor = 0;
  }
  for (const other of softs) signature += other.id;
  if (signature !== resident.surroundings) body.stillFor = 0;
  resident.surroundings = signature;
}

export function isAsleep({ residents, proxies }: Group): boolean {
  let isStill = true;
  for (const resident of residents) {
    watch(resident);
    isStill &&= resident.body.stillFor > SLEEP_DELAY;
  }
  for (const { stillFor } of proxies) isStill &&= stillFor > SLEEP_DELAY;
  return isStill;
}
