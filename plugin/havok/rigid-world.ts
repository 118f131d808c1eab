import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import type { PhysicsConstraint } from "@babylonjs/core/Physics/v2/physicsConstraint";
import type { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin";
import { obtain } from "../collections";
import * as m3 from "../math/mat3";
import * as rotation from "../math/rotation";
import type { Numbers } from "../math/vec3";
import type { BodyInstance } from "./internals";
import { NearbyBodies } from "./nearby-bodies";
import { Restraints } from "./restraints";
import { placePoint, RigidProxy, type Pose } from "./rigid-proxy";
import { ShapeCatalog, type ColliderPart } from "./shape-catalog";

export interface HavokJoint {
  readonly constraint: PhysicsConstraint;
  readonly ends: readonly [BodyInstance, BodyInstance];
}

/** A proxy outlives its last use by this many steps, so that a body which comes and goes keeps its history. */
const LINGERING_STEPS = 12;

const partRotation = /* @__PURE__ */ m3.mat3();

export function placePart(pose: Pose, part: ColliderPart): Pose {
  rotation.fromQuaternion(partRotation, ...part.rotation);
  return { position: placePoint(pose, part.position), rotation: m3.multiply(m3.mat3(), pose.rotation, partRotation) };
}

/** The part of Havok's world that soft bodies are near. */
export class RigidWorld {
  public readonly catalog: ShapeCatalog;
  public readonly proxies = new Set<RigidProxy>();
  public readonly restraints = new Restraints();
  /** Havok's own constraints, under each body that they join. */
  private readonly joints = new WeakMap<PhysicsBody, HavokJoint[]>();
  private readonly disposedConstraints = new WeakSet<PhysicsConstraint>();
  private readonly byBody = new WeakMap<PhysicsBody, Map<number, RigidProxy>>();
  private readonly nearby: NearbyBodies;
  /** The length of the step that Havok has just taken, or zero between steps. */
  private h = 0;

  public constructor(public readonly plugin: HavokPlugin) {
    this.catalog = new ShapeCatalog(plugin);
    this.nearby = new NearbyBodies(plugin);
  }

  public proxyOf(body: PhysicsBody, index: number): RigidProxy {
    const proxy = obtain(
      obtain(this.byBody, body, () => new Map<number, RigidProxy>()),
      index,
      () => {
        const made = new RigidProxy(this.plugin, body, index);
        if (this.h > 0) made.afterHavok(this.h);
        this.proxies.add(made);
        return made;
      },
    );
    proxy.idleSteps = 0;
    return proxy;
  }

  public find(min: Numbers, max: Numbers, visit: (body: PhysicsBody, index: number) => void): void {
    this.nearby.find(Vector3.FromArray(min), Vector3.FromArray(max), visit);
  }

  public partsOf({ body }: BodyInstance): readonly ColliderPart[] {
    return body.shape ? this.catalog.partsOf(body.shape) : [];
  }

  public addJoint(joint: HavokJoint): void {
    this.disposedConstraints.delete(joint.constraint);
    for (const { body } of joint.ends) this.joints.set(body, [...this.jointsOf(body), joint]);
  }

  public removeJoints(constraint: PhysicsConstraint): void {
    this.disposedConstraints.add(constraint);
  }

  public jointsOf(body: PhysicsBody): HavokJoint[] {
    return this.joints.get(body)?.filter(({ constraint }) => !this.disposedConstraints.has(constraint)) ?? [];
  }

  public beforeHavok(forget: (proxy: RigidProxy) => void): void {
    this.prune(forget);
    for (const proxy of this.proxies) {
      proxy.idleSteps++;
      proxy.beforeHavok();
    }
  }

  public afterHavok(h: number, forget: (proxy: RigidProxy) => void): void {
    // Havok's collision callbacks may have disposed of bodies.
    this.prune(forget);
    this.h = h;
    for (const proxy of this.proxies) proxy.afterHavok(h);
  }

  /** Ends a step: pays what is owed, holds what is to be held, and moves the meshes of both. */
  public settle(held: ReadonlySet<RigidProxy>, forget: (proxy: RigidProxy) => void): void {
    const dynamic = [...this.proxies].filter((proxy) => proxy.mass > 0 && proxy.isAlive);
    const payments = new Map(dynamic.map((proxy) => [proxy, proxy.owed()]));
    if (dynamic.some(({ ledger }) => ledger.isAwaitingReports)) this.restraints.apply(payments);
    this.restraints.clear();
    const moved = new Set<PhysicsBody>();
    for (const [proxy, payment] of payments) {
      if (held.has(proxy) && !proxy.step) proxy.hold();
      proxy.pay(payment);
      if (!held.has(proxy) && proxy.closeAccount()) forget(proxy);
      moved.add(proxy.body);
    }
    for (const body of moved) if (!body.disableSync) this.plugin.sync(body);
    this.h = 0;
  }

  public dispose(): void {
    this.proxies.clear();
    this.nearby.dispose();
  }

  private prune(forget: (proxy: RigidProxy) => void): void {
    for (const proxy of this.proxies) {
      if (proxy.isAlive && (proxy.idleSteps <= LINGERING_STEPS || proxy.ledger.isAwaitingReports)) continue;
      this.proxies.delete(proxy);
      this.byBody.get(proxy.body)?.delete(proxy.index);
      forget(proxy);
    }
  }
}
