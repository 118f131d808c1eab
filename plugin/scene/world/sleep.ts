import type { BodyHost } from "../bodies/body-host";
import type { Group, Resident } from "./neighbourhood";
import { pairId } from "./pairs";

/** Seconds of stillness after which a group sleeps. It must outlast the turning point of a slow wobble. */
const SLEEP_DELAY = 0.6;

const surroundings = new WeakMap<BodyHost, number>();

/** Wakes a body whose surroundings have moved, changed or gone. */
function watch({ host, body, parts, softs }: Resident): void {
  let signature = 0;
  for (const { proxy, part, surface } of parts) {
    signature += pairId(proxy, part) + surface.friction + Number(surface.isTrigger);
    if (proxy.stillFor === 0) body.stillFor = 0;
  }
  for (const other of softs) signature += pairId(other.host);
  if (signature !== surroundings.get(host)) body.stillFor = 0;
  surroundings.set(host, signature);
}

export function isAsleep({ residents, proxies }: Group): boolean {
  residents.forEach(watch);
  return (
    residents.every(({ body }) => body.stillFor > SLEEP_DELAY) &&
    proxies.every(({ stillFor }) => stillFor > SLEEP_DELAY)
  );
}
