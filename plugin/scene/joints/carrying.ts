/** A body that is attached to another, rigid or soft, goes along when that one is teleported. */
import { obtain } from "../../collections";
import type { Pose } from "../../havok/pose";
import * as m3 from "../../math/mat3";
import * as v3 from "../../math/vec3";
import type { BodyHost } from "../bodies/body-host";
import { motionBetween, type AffineMap } from "../vectors";
import type { Connection, JumpWatch } from "./connection";
import { isSoftParty, type Party } from "./party";

export function watchJumps(host: BodyHost, target: NonNullable<Party>): JumpWatch {
  if (isSoftParty(target)) return { poll: () => {}, jump: () => target.simulated?.moved };
  const { rigid } = host.world;
  let last: Pose = rigid.proxyOf(target.body, target.index).read();
  let jump: AffineMap | undefined;
  const poll = (): void => {
    // Its steps follow on from each other, but for the solver's small corrections, unless it is teleported.
    const { start, end } = rigid.proxyOf(target.body, target.index);
    jump = undefined;
    const turn = m3.multiplyTranspose(m3.mat3(), start.rotation, last.rotation);
    const reach = host.simulated?.model.radius ?? Infinity;
    if (v3.distance(last.position, start.position) > reach || m3.trace(turn) < 1)
      jump = motionBetween(last.position, start.position, turn);
    last = end;
  };
  return { poll, jump: () => jump };
}

export function carryAttached(connections: ReadonlySet<Connection>): void {
  let hasJump = false;
  for (const { target, isBroken } of connections) {
    if (!target || isBroken) continue;
    target.poll();
    hasJump ||= target.jump() !== undefined;
  }
  if (!hasJump) return;
  const attached = new Map<BodyHost, Connection[]>();
  for (const connection of connections)
    if (connection.target) obtain(attached, connection.hosts[0], () => []).push(connection);
  // What has been carried may carry others.
  while (hasJump) {
    hasJump = false;
    for (const [{ simulated: body }, holds] of attached) {
      // One that the game has moved is where the game wants it, and one that something else holds cannot leave.
      if (!body || body.moved || body.pins.groups.length > 0) continue;
      const jumps = holds.map(({ target }) => target?.jump());
      if (!jumps[0] || !jumps.every(Boolean)) continue;
      body.carry(jumps[0]);
      hasJump = true;
    }
  }
}
