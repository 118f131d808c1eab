import { PhysicsEventType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import type { Pool } from "../../collections";
import type { RigidProxy } from "../../havok/rigid-proxy";
import * as v3 from "../../math/vec3";
import { hasBabylonObservers, raiseInBabylon } from "./babylon-events";
import type { ContactPair } from "./contact-pairs";
import type { SoftProxy, Touch } from "./soft-proxy";
import type { ProxyStep } from "./step-builder";

/** Compares what each body of a reported step touches with what it touched in its last. */
export class CollisionEvents {
  private reports = 0;
  /** The last report, if nobody observed it. It is read only if an observer comes, or one of its bodies drops out. */
  private unread: readonly ProxyStep[] | undefined;

  /** `steps` must stay as they are until the next call has returned. */
  public raise(steps: readonly ProxyStep[], h: number): void {
    const now = ++this.reports;
    const isObserved = steps.some(hasObservers);
    steps.forEach(({ soft }) => (soft.reportedAt = now));
    if (this.unread?.some(({ soft }) => isObserved || soft.reportedAt !== now)) recordTouches(this.unread);
    this.unread = isObserved ? undefined : steps;
    if (!isObserved) return steps.forEach(forgetTouches);
    recordTouches(steps);
    for (const step of steps) if (hasObservers(step)) compare(step.soft, h);
  }

  public clear(): void {
    this.unread = undefined;
  }
}

function hasObservers({ soft }: ProxyStep): boolean {
  return soft.host.owner.onCollisionObservable.hasObservers() || hasBabylonObservers(soft.host);
}

/** Old touches would keep disposed bodies alive. */
function forgetTouches({ soft }: ProxyStep): void {
  soft.touches.reset();
  soft.earlierTouches.reset();
}

function recordTouches(steps: readonly ProxyStep[]): void {
  for (const { soft } of steps) {
    const { touches } = soft;
    soft.touches = soft.earlierTouches;
    soft.earlierTouches = touches;
    soft.touches.reset();
  }
  for (const step of steps) {
    for (const pair of step.pairs) {
      if (pair.result.count === 0) continue;
      note(step.soft, pair.other, step, pair, 1);
      if ("host" in pair.other && pair.other !== step.soft) note(pair.other, step.soft, step, pair, -1);
    }
  }
}

function touchOf({ items, count }: Pool<Touch>, other: SoftProxy | RigidProxy): Touch | undefined {
  for (let index = 0; index < count; index++) if (items[index].other === other) return items[index];
  return undefined;
}

function note(
  { touches }: SoftProxy,
  other: SoftProxy | RigidProxy,
  { origin }: ProxyStep,
  { result, properties }: ContactPair,
  sign: number,
): void {
  let touch = touchOf(touches, other);
  if (!touch) {
    touch = touches.take();
    touch.other = other;
    touch.isTrigger = properties.modulus === 0;
    touch.force = 0;
    v3.add(touch.point, result.point, origin);
    v3.scale(touch.normal, result.normal, sign);
  }
  touch.force += result.force;
}

function compare({ host, touches, earlierTouches }: SoftProxy, h: number): void {
  const add = (type: PhysicsEventType, { other, point, normal }: Touch, force: number): void => {
    raiseInBabylon(host, "host" in other ? other.host : other, { type, point, normal, impulse: force * h });
    host.owner.raiseCollision({
      type,
      other: "host" in other ? other.host.owner : other,
      point,
      normal,
      impulse: force * h,
    });
  };
  for (const touch of touches.items.slice(0, touches.count)) {
    if (!touchOf(earlierTouches, touch.other))
      add(touch.isTrigger ? PhysicsEventType.TRIGGER_ENTERED : PhysicsEventType.COLLISION_STARTED, touch, touch.force);
    else if (!touch.isTrigger) add(PhysicsEventType.COLLISION_CONTINUED, touch, touch.force);
  }
  for (const touch of earlierTouches.items.slice(0, earlierTouches.count)) {
    if (!touchOf(touches, touch.other))
      add(touch.isTrigger ? PhysicsEventType.TRIGGER_EXITED : PhysicsEventType.COLLISION_FINISHED, touch, 0);
  }
}
