import { BoundingBox } from "@babylonjs/core/Culling/boundingBox";
import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector";
import { Observable } from "@babylonjs/core/Misc/observable";
import {
  PhysicsMotionType,
  type IBasePhysicsCollisionEvent,
  type IPhysicsCollisionEvent,
  type PhysicsMassProperties,
} from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import type { Scene } from "@babylonjs/core/scene";
import { obtain } from "../../collections";
import { SoftBodyError } from "../../errors";
import { refuseOtherCalls } from "../../havok/internals";
import type { BodyHost } from "../bodies/body-host";
import { toVector3 } from "../vectors";

/** What a stand-in passes on to its `SoftBody`. */
interface Movable {
  mass: number;
  gravityFactor: number;
  applyImpulse(impulse: Vector3, location?: Vector3): void;
  applyAngularImpulse(impulse: Vector3): void;
  getLinearDamping(): number;
  setLinearDamping(damping: number): void;
  getAngularDamping(): number;
  setAngularDamping(damping: number): void;
  setLinearVelocity(velocity: Vector3): void;
  setAngularVelocity(velocity: Vector3): void;
  getLinearVelocity(): Vector3;
  getAngularVelocity(): Vector3;
}

const standIns = new WeakMap<BodyHost, StandIn>();

export function standInFor(host: BodyHost): StandIn {
  return obtain(standIns, host, () => new StandIn(host));
}

export function existingStandInFor(host: BodyHost): StandIn | undefined {
  return standIns.get(host);
}

/** Takes a soft body's place wherever Babylon deals in `PhysicsBody`. Havok knows nothing of it. */
export class StandIn extends PhysicsBody {
  public raisesCollisions = false;
  public raisesEndings = false;
  private readonly collisions = new Observable<IPhysicsCollisionEvent>();
  private readonly endings = new Observable<IBasePhysicsCollisionEvent>();
  private readonly soft: Movable;

  public constructor(private readonly host: BodyHost) {
    // Without a scene, Babylon makes no Havok body.
    super(host.node, PhysicsMotionType.DYNAMIC, false, undefined as unknown as Scene);
    this.transformNode = host.node;
    this.disableSync = true;
    this.soft = host.owner as unknown as Movable;
    refuseOtherCalls(this, (name) => this.refusal(name));
  }

  public override get isDisposed(): boolean {
    return this.host.isDisposed;
  }

  public override get motionType(): PhysicsMotionType {
    return PhysicsMotionType.DYNAMIC;
  }

  public override getMotionType(): PhysicsMotionType {
    return PhysicsMotionType.DYNAMIC;
  }

  /** The inertia is that of a ball with the same spread of mass, for each kilogram as in Havok. */
  public override getMassProperties(): PhysicsMassProperties {
    const moment = (2 / 3) * (this.host.simulated?.model.gyrationSquared ?? 0);
    return {
      mass: this.soft.mass,
      centerOfMass: Vector3.TransformCoordinates(
        this.getObjectCenterWorld(),
        this.transformNode.computeWorldMatrix(true).clone().invert(),
      ),
      inertia: new Vector3(moment, moment, moment),
      inertiaOrientation: Quaternion.Identity(),
    };
  }

  public override getObjectCenterWorldToRef(result: Vector3): Vector3 {
    const centre = this.host.simulated?.estimate.centre;
    return result.copyFrom(centre ? toVector3(centre) : this.transformNode.absolutePosition);
  }

  public override getBoundingBox(): BoundingBox {
    const { view, node } = this.host;
    const [min, max] = view ? [view.min, view.max].map(toVector3) : [node.absolutePosition, node.absolutePosition];
    return new BoundingBox(min, max);
  }

  /** Babylon's `PhysicsViewer` draws nothing for it. */
  public override getGeometry(): object {
    return { positions: [], indices: [] };
  }

  /** At the centre it moves the whole body alike, as it does a rigid one. */
  public override applyImpulse(impulse: Vector3, location: Vector3): void {
    this.soft.applyImpulse(impulse, this.getObjectCenterWorld().equalsWithEpsilon(location) ? undefined : location);
  }

  /** As on a rigid body, the force lasts for the plugin's `getTimeStep()`. */
  public override applyForce(force: Vector3, location: Vector3): void {
    const { plugin, forces } = this.host.world.rigid;
    if (forces.admits(this)) this.applyImpulse(force.scale(plugin.getTimeStep()), location);
  }

  public override applyAngularImpulse(impulse: Vector3): void {
    this.soft.applyAngularImpulse(impulse);
  }

  public override applyTorque(torque: Vector3): void {
    const { plugin, forces } = this.host.world.rigid;
    if (forces.admits(this)) this.applyAngularImpulse(torque.scale(plugin.getTimeStep()));
  }

  public override getLinearDamping(): number {
    return this.soft.getLinearDamping();
  }

  public override setLinearDamping(damping: number): void {
    this.soft.setLinearDamping(damping);
  }

  public override getAngularDamping(): number {
    return this.soft.getAngularDamping();
  }

  public override setAngularDamping(damping: number): void {
    this.soft.setAngularDamping(damping);
  }

  public override setLinearVelocity(velocity: Vector3): void {
    this.soft.setLinearVelocity(velocity);
  }

  public override setAngularVelocity(velocity: Vector3): void {
    this.soft.setAngularVelocity(velocity);
  }

  public override getLinearVelocityToRef(result: Vector3): void {
    result.copyFrom(this.soft.getLinearVelocity());
  }

  public override getAngularVelocityToRef(result: Vector3): void {
    result.copyFrom(this.soft.getAngularVelocity());
  }

  public override getGravityFactor(): number {
    return this.soft.gravityFactor;
  }

  public override setGravityFactor(factor: number): void {
    this.soft.gravityFactor = factor;
  }

  public override getCollisionObservable(): Observable<IPhysicsCollisionEvent> {
    return this.collisions;
  }

  public override getCollisionEndedObservable(): Observable<IBasePhysicsCollisionEvent> {
    return this.endings;
  }

  public override setCollisionCallbackEnabled(enabled: boolean): void {
    this.raisesCollisions = this.raisesEndings = enabled;
  }

  public override setCollisionEndedCallbackEnabled(enabled: boolean): void {
    this.raisesEndings = enabled;
  }

  /** `PhysicsHelper` comes this way, and then looks for the body on its node, where it must not stay. */
  public override iterateOverAllInstances(visit: (body: PhysicsBody, instanceIndex?: number) => void): void {
    const node = this.transformNode;
    const { physicsBody } = node;
    node.physicsBody = this;
    try {
      if (!this.isDisposed) visit(this, undefined);
    } finally {
      node.physicsBody = physicsBody;
    }
  }

  public override clone(): never {
    throw this.refusal("clone");
  }

  public override dispose(): void {
    this.host.owner.dispose();
  }

  public refusal(call: string): SoftBodyError {
    return new SoftBodyError(
      `This PhysicsBody stands in for the soft body "${this.transformNode.name}", and has no ${call}. ` +
        "Use the soft body itself, which SoftBody.Of(body) gives.",
    );
  }
}
