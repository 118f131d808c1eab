import type { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { PhysicsEventType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import { obtain } from "../../collections";
import type { RigidProxy } from "../../havok/rigid-proxy";
import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import type { Pair } from "../../solver/step";
import type { BodyHost } from "../bodies/body-host";
import type { SoftBody } from "../bodies/soft-body";
import { toVector3 } from "../vectors";

export interface SoftCollisionEvent {
  /** `COLLISION_STARTED`, `COLLISION_CONTINUED`, `COLLISION_FINISHED`, `TRIGGER_ENTERED` or `TRIGGER_EXITED`. */
  readonly type: PhysicsEventType;
  readonly collider: SoftBody;
  readonly collidedAgainst: SoftBody | PhysicsBody;
  /** The thin instance that was touched, or 0. */
  readonly collidedAgainstIndex: number;
  /** The middle of the touching area, in world space. When a touch ends, where it last was. */
  readonly point: Vector3;
  /** The way that `collider` is pushed. */
  readonly normal: Vector3;
  /** Along the normal during one step, in N·s. */
  readonly impulse: number;
}

/** One pair of a step, with what the solver does not need to know. */
export interface Encounter {
  readonly host: BodyHost;
  readonly other: BodyHost | RigidProxy;
  readonly pair: Pair;
  readonly origin: Vec3;
}

interface Touch {
  readonly point: Vec3;
  readonly normal: Vec3;
  readonly isTrigger: boolean;
  force: number;
}

type Touches = Map<BodyHost | RigidProxy, Touch>;

/** Compares what each body touches with what it touched in its last step. */
export class CollisionEvents {
  private readonly before = new WeakMap<BodyHost, Touches>();

  public collect(hosts: readonly BodyHost[], encounters: readonly Encounter[], h: number): SoftCollisionEvent[] {
    const now = new Map<BodyHost, Touches>();
    for (const { host, other, pair, origin } of encounters) {
      const { result, properties } = pair;
      if (!result) continue;
      const note = (toucher: BodyHost, touched: BodyHost | RigidProxy, sign: number): void => {
        obtain(
          obtain(now, toucher, (): Touches => new Map()),
          touched,
          () => ({
            point: v3.add(v3.vec3(), result.point, origin),
            normal: v3.scale(v3.vec3(), result.normal, sign),
            isTrigger: properties.modulus === 0,
            force: 0,
          }),
        ).force += result.force;
      };
      note(host, other, 1);
      if ("owner" in other && other !== host) note(other, host, -1);
    }

    const events: SoftCollisionEvent[] = [];
    for (const host of hosts) {
      const [earlier, touches] = [this.before.get(host), now.get(host)];
      if (touches) this.before.set(host, touches);
      else this.before.delete(host);
      if (!host.owner.onCollisionObservable.hasObservers()) continue;
      const add = (
        type: PhysicsEventType,
        other: BodyHost | RigidProxy,
        { point, normal }: Touch,
        force: number,
      ): void => {
        const against =
          "owner" in other
            ? { collidedAgainst: other.owner, collidedAgainstIndex: 0 }
            : { collidedAgainst: other.body, collidedAgainstIndex: other.index };
        events.push({
          type,
          collider: host.owner,
          ...against,
          point: toVector3(point),
          normal: toVector3(normal),
          impulse: force * h,
        });
      };
      touches?.forEach((touch, other) => {
        if (!earlier?.has(other))
          add(
            touch.isTrigger ? PhysicsEventType.TRIGGER_ENTERED : PhysicsEventType.COLLISION_STARTED,
            other,
            touch,
            touch.force,
          );
        else if (!touch.isTrigger) add(PhysicsEventType.COLLISION_CONTINUED, other, touch, touch.force);
      });
      earlier?.forEach((touch, other) => {
        if (!touches?.has(other))
          add(touch.isTrigger ? PhysicsEventType.TRIGGER_EXITED : PhysicsEventType.COLLISION_FINISHED, other, touch, 0);
      });
    }
    return events;
  }
}
