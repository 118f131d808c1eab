/** Passes a soft body's collisions on to Babylon's own observables, by the rules that Havok has for rigid bodies. */
import { PhysicsEventType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import type { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin";
import { handleOf, hasBodyObservables, havokOf, type BodyInstance } from "../../havok/internals";
import type { BodyHost } from "../bodies/body-host";
import type { Collision } from "../bodies/body-owner";
import { existingStandInFor, StandIn, standInFor } from "../queries/stand-in";
import { toVector3 } from "../vectors";

const { COLLISION_FINISHED, TRIGGER_ENTERED, TRIGGER_EXITED } = PhysicsEventType;

/** Whether anything of Babylon's may want to hear of a body's collisions. */
export function hasBabylonObservers(host: BodyHost): boolean {
  const { plugin } = host.world.rigid;
  return (
    plugin.onCollisionObservable.hasObservers() ||
    plugin.onCollisionEndedObservable.hasObservers() ||
    plugin.onTriggerCollisionObservable.hasObservers() ||
    hasBodyObservables(plugin) ||
    existingStandInFor(host)?.raisesEndings === true
  );
}

/** `normal` is the way that the soft body is pushed. Of two soft bodies that touch, each raises the collision. */
export function raiseInBabylon(
  host: BodyHost,
  other: BodyHost | BodyInstance,
  { type, point, normal, impulse }: Pick<Collision, "type" | "point" | "normal" | "impulse">,
): void {
  if (other === host || !hasBabylonObservers(host)) return;
  const { plugin } = host.world.rigid;
  const own = { body: standInFor(host), index: 0 };
  const against = "owner" in other ? { body: standInFor(other), index: 0 } : other;
  const isTrigger = type === TRIGGER_ENTERED || type === TRIGGER_EXITED;
  const isAskedFor = isTrigger || [host, other].some((party) => asksFor(plugin, party, type));
  if (!isAskedFor) return;
  const speaksForBoth = !("owner" in other) || host.node.uniqueId < other.node.uniqueId;
  const [at, away] = [toVector3(point), toVector3(normal)];

  /** Havok's normal points from `collider` at the other body. */
  const notify = (collider: BodyInstance, collidedAgainst: BodyInstance, isForPlugin: boolean): void => {
    // An earlier observer may have disposed of either.
    if (!isAlive(collider) || !isAlive(collidedAgainst)) return;
    const { body, index } = collider;
    const pair = {
      type,
      collider: body,
      colliderIndex: index,
      collidedAgainst: collidedAgainst.body,
      collidedAgainstIndex: collidedAgainst.index,
    };
    const { fault } = host;
    if (isTrigger) fault.notify("a trigger", plugin.onTriggerCollisionObservable, pair);
    else if (type === COLLISION_FINISHED) {
      const endings = isForPlugin ? plugin.onCollisionEndedObservable : body.getCollisionEndedObservable(index);
      fault.notify("a collision's end", endings, pair);
    } else {
      const event = { ...pair, point: at.clone(), normal: away.scale(collider === own ? -1 : 1), distance: 0, impulse };
      fault.notify(
        "a collision",
        isForPlugin ? plugin.onCollisionObservable : body.getCollisionObservable(index),
        event,
      );
    }
  };
  host.world.defer(() => {
    if (speaksForBoth) notify(own, against, true);
    if (isTrigger) return;
    notify(own, against, false);
    if (!("owner" in other)) notify(against, own, false);
  });
}

function isAlive(instance: BodyInstance): boolean {
  return instance.body instanceof StandIn ? !instance.body.isDisposed : handleOf(instance) !== undefined;
}

/** Havok raises a collision if either body has its callback enabled. Observing a soft body counts as that. */
function asksFor(plugin: HavokPlugin, party: BodyHost | BodyInstance, type: PhysicsEventType): boolean {
  if ("owner" in party) {
    const standIn = standInFor(party);
    const isEnabled = type === COLLISION_FINISHED ? standIn.raisesEndings : standIn.raisesCollisions;
    return isEnabled || party.owner.onCollisionObservable.hasObservers();
  }
  const { value: bit } = havokOf(plugin).EventType[type] as unknown as { value: number };
  return isAlive(party) && (party.body.getEventMask(party.index) & bit) !== 0;
}
