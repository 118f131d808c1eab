import * as v3 from "../../math/vec3";
import { HEAP_RATE } from "../bodies/settling";
import type { IslandMembers } from "./island-builder";
import type { SoftProxy } from "./soft-proxy";

/** Seconds of stillness after which an island sleeps. It must outlast the turning point of a slow wobble. */
const SLEEP_DELAY = 0.6;

/** Wakes a body whose surroundings have moved. */
function watch({ body, parts }: SoftProxy): void {
  for (const part of parts) if (part.proxy.stillFor === 0) body.stillFor = 0;
}

/** Whether a body is slow, and so is all that may touch it in a step of `h`, so that no impact finds it viscous. */
function isCalm({ body, parts, neighbours }: SoftProxy, h: number): boolean {
  const limit = body.settlingRate * body.model.radius;
  for (const other of neighbours) if (other.body.estimate.speed > HEAP_RATE * other.body.model.radius) return false;
  for (const { proxy } of parts) if (v3.length(proxy.travel) > limit * h) return false;
  return body.estimate.speed <= limit;
}

/** Lets resting bodies settle, and says whether the island sleeps through a step of `h`. */
export function updateSleep({ softs, proxies }: IslandMembers, h: number): boolean {
  let isStill = true;
  for (const soft of softs) {
    watch(soft);
    soft.body.isSettling = soft.body.settlingRate > 0 && isCalm(soft, h);
    isStill &&= soft.body.stillFor > SLEEP_DELAY;
  }
  for (const { stillFor } of proxies) isStill &&= stillFor > SLEEP_DELAY;
  return isStill;
}
