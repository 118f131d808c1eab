import type { IslandMembers } from "./island-builder";
import { idOf } from "./pair-ids";
import type { SoftProxy } from "./soft-proxy";

/** Seconds of stillness after which an island sleeps. It must outlast the turning point of a slow wobble. */
const SLEEP_DELAY = 0.6;

/** Wakes a body whose surroundings have moved, changed or gone. */
function watch(soft: SoftProxy): void {
  const { body, parts, neighbours } = soft;
  let signature = 0;
  for (const part of parts) {
    signature += idOf(part) + part.surface.friction + Number(part.surface.isTrigger);
    if (part.proxy.stillFor === 0) body.stillFor = 0;
  }
  for (const other of neighbours) signature += other.id;
  if (signature !== soft.surroundings) body.stillFor = 0;
  soft.surroundings = signature;
}

export function isAsleep({ softs, proxies }: IslandMembers): boolean {
  let isStill = true;
  for (const soft of softs) {
    watch(soft);
    isStill &&= soft.body.stillFor > SLEEP_DELAY;
  }
  for (const { stillFor } of proxies) isStill &&= stillFor > SLEEP_DELAY;
  return isStill;
}
