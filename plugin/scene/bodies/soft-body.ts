import type { PickingInfo } from "@babylonjs/core/Collisions/pickingInfo";
import type { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import { Observable } from "@babylonjs/core/Misc/observable";
import type { PhysicsEventType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import type { Node } from "@babylonjs/core/node";
import { checkNumber, checkOptionNames, checkPositive, SoftBodyError } from "../../errors";
import { placeNodes } from "../../fem/place-nodes";
import * as v3 from "../../math/vec3";
import { EditKind, type Edit } from "../../solver/step";
import { showSliders } from "../debug/sliders";
import {
  createAttachment,
  type SoftAttachment,
  type SoftAttachOptions,
  type SoftAttachTarget,
} from "../joints/soft-attachment";
import { SoftGrab, type SoftGrabOptions } from "../joints/soft-grab";
import { SoftShape } from "../shapes/soft-shape";
import { SoftMaterial } from "../soft-material";
import { checkRotation, checkVector, toVector3 } from "../vectors";
import { worldOf } from "../world/find-world";
import type { SoftWorld } from "../world/soft-world";
import { BodyHost, SAVED_BIND_POSE, type BindPose } from "./body-host";
import type { Collision } from "./body-owner";
import type { BodySettings, SimulatedBody } from "./simulated-body";
import { SoftPin, type SoftPinOptions, type SoftRegion } from "./soft-pin";
import { parseState, SoftSnapshot, type SerializedSoftState } from "./soft-snapshot";

export interface SoftBodyOptions {
  /** The elements, in the mesh's local space. By default the mesh is filled. */
  readonly shape?: SoftShape;
  /** `SoftMaterial.Jelly()` by default. */
  readonly material?: SoftMaterial;
  /** In kg. By default, the material's density times the volume. */
  readonly mass?: number;
  /** Whether the body collides with itself, which costs about as much as touching another body. Off by default. */
  readonly selfCollision?: boolean;
  /** How finely the mesh is filled, as in `SoftShape.FromMeshAsync`. */
  readonly resolution?: number;
  readonly maxElements?: number;
  readonly onProgress?: (fraction: number) => void;
  /** @internal */
  readonly [SAVED_BIND_POSE]?: BindPose;
}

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

const OPTIONS = ["shape", "material", "mass", "selfCollision", "resolution", "maxElements", "onProgress"];
const bodiesByNode = new WeakMap<Node, SoftBody>();

/** Makes a mesh, with its descendants, a deformable solid. Vectors are in world space unless a name says "rest". */
export class SoftBody {
  /** Each step that the body begins, goes on or stops touching something, or enters or leaves a trigger. */
  public readonly onCollisionObservable: Observable<SoftCollisionEvent> = new Observable();
  /** A step could not be solved, and the body was stopped where the step began. */
  public readonly onFailureObservable: Observable<SoftBody> = new Observable();
  public readonly onDisposeObservable: Observable<SoftBody> = new Observable();
  public selfCollision: boolean;
  /** As on a `PhysicsShape`: two things collide when each one's membership shares a bit with the other's collide mask. */
  public filterMembershipMask: number = 0xffffffff;
  public filterCollideMask: number = 0xffffffff;
  /** @internal */
  public readonly host: BodyHost;
  private readonly world: SoftWorld;
  private readonly settings: { -readonly [Name in keyof BodySettings]: BodySettings[Name] };
  private readonly unwatchNode: () => void;
  private madePins: SoftPin[] = [];
  private madeAttachments: SoftAttachment[] = [];

  public constructor(
    public readonly transformNode: TransformNode,
    options: SoftBodyOptions = {},
  ) {
    checkOptionNames("SoftBody", options, OPTIONS);
    const { shape, material = SoftMaterial.Jelly(), mass, selfCollision = false, ...fill } = options;
    checkNode(transformNode);
    if (shape !== undefined && !(shape instanceof SoftShape)) {
      throw new SoftBodyError(`shape is ${String(shape)}, but it must be a SoftShape. Await it, if it is a promise.`);
    }
    if (shape && (fill.resolution ?? fill.maxElements) !== undefined) {
      throw new SoftBodyError(
        "resolution and maxElements say how to fill the mesh, but a shape is given. Leave out one or the other.",
      );
    }
    this.selfCollision = selfCollision;
    this.settings = {
      material: checkMaterial(material),
      mass: mass === undefined ? mass : checkPositive("mass", mass, "kg"),
      gravityFactor: 1,
    };
    this.world = worldOf(transformNode.getScene());
    this.host = new BodyHost(this, this.world, transformNode, this.settings, shape, fill, options[SAVED_BIND_POSE]);
    this.world.add(this.host);
    bodiesByNode.set(transformNode, this);
    const observer = transformNode.onDisposeObservable.add(() => this.dispose());
    this.unwatchNode = () => observer.remove(true);
    showSliders(this);
  }

  /** The soft body that a node is, or is part of. */
  public static Of(node: Node | null | undefined): SoftBody | undefined {
    return node ? (bodiesByNode.get(node) ?? SoftBody.Of(node.parent)) : undefined;
  }

  /** `undefined` until the mesh has been filled. */
  public get shape(): SoftShape | undefined {
    return this.host.simulated?.scaled.shape;
  }

  public get material(): SoftMaterial {
    return this.settings.material;
  }
  public set material(material: SoftMaterial) {
    this.settings.material = checkMaterial(material);
  }

  /** In kg. Zero until the mesh has been filled, unless it was given. Once set, it no longer follows the density. */
  public get mass(): number {
    return this.host.simulated?.mass ?? this.settings.mass ?? 0;
  }
  public set mass(mass: number) {
    this.settings.mass = checkPositive("mass", mass, "kg");
    this.wake();
  }

  public get gravityFactor(): number {
    return this.settings.gravityFactor;
  }
  public set gravityFactor(factor: number) {
    this.settings.gravityFactor = checkNumber("gravityFactor", factor, "a finite number");
  }

  /** Those that are not released, in the order of their making. */
  public get pins(): SoftPin[] {
    return this.madePins.filter((pin) => !pin.isReleased);
  }

  /** Those that still hold, in the order of their making. */
  public get attachments(): SoftAttachment[] {
    return this.madeAttachments.filter(({ hold }) =>
      hold instanceof SoftPin ? !hold.isReleased : !hold.isDisposed && !hold.isBroken,
    );
  }

  public get isReady(): boolean {
    return this.host.simulated?.isRunning ?? false;
  }

  public get isSleeping(): boolean {
    return this.host.isAsleep;
  }

  public get isDisposed(): boolean {
    return this.host.isDisposed;
  }

  /** Resolves when the body is meshed and its shaders are compiled. Rejects if it cannot be meshed. */
  public whenReadyAsync(): Promise<void> {
    return this.host.ready;
  }

  public async readAsync(): Promise<SoftSnapshot> {
    if (!this.host.simulated) await this.host.ready;
    this.host.checkAlive();
    this.host.view?.followNode();
    const body = this.host.simulated as SimulatedBody;
    return new SoftSnapshot(body.scaled, this.material.resolved, body.mass, await body.read());
  }

  /** Holds, where they are, the nodes whose rest position passes. */
  public pin(region: SoftRegion, options: SoftPinOptions = {}): SoftPin {
    checkOptionNames("pin", options, ["hinge"]);
    const pin = new SoftPin(this.host, region, undefined, options.hinge);
    this.madePins = [...this.pins, pin];
    return pin;
  }

  /** Fixes the nodes whose rest position passes to a rigid body, a node or a bone, as they lie now. */
  public attach(target: SoftAttachTarget, region: SoftRegion, options: SoftAttachOptions = {}): SoftAttachment {
    const attachment = createAttachment(this.host, target, region, options);
    this.madeAttachments = [...this.attachments, attachment];
    return attachment;
  }

  /** Pulls on a picked point, or a rest position, with a spring. */
  public grab(point: PickingInfo | Vector3, options: SoftGrabOptions = {}): SoftGrab {
    return new SoftGrab(this.host, point, options);
  }

  /** Pushes for one step, in newtons: about `location`, or without it on the whole body alike. */
  public applyForce(force: Vector3, location?: Vector3): void {
    this.edit(EditKind.force, checkVector("force", force), location);
  }

  /** In N·s: about `location`, or without it on the whole body alike. */
  public applyImpulse(impulse: Vector3, location?: Vector3): void {
    this.edit(EditKind.impulse, checkVector("impulse", impulse), location);
  }

  /** Sets the velocity of the centre of mass. Spin and wobble carry on. */
  public setLinearVelocity(velocity: Vector3): void {
    this.edit(EditKind.linearVelocity, checkVector("velocity", velocity));
  }

  /** Sets the mean spin, in rad/s. */
  public setAngularVelocity(angularVelocity: Vector3): void {
    this.edit(EditKind.angularVelocity, checkVector("angularVelocity", angularVelocity));
  }

  /** The centre of mass's velocity at the last report, which on the GPU is a frame or so old, with any edits since. */
  public getLinearVelocity(): Vector3 {
    return toVector3(this.host.simulated?.estimate.velocity ?? v3.vec3());
  }

  /** The mean spin at the last report. */
  public getAngularVelocity(): Vector3 {
    return toVector3(this.host.simulated?.estimate.motion.angularVelocity ?? v3.vec3());
  }

  /** Moves the mesh's origin to `position`, with the body's deformation, velocity and pins. */
  public teleport(position: Vector3, rotation?: Quaternion): void {
    const place = checkVector("position", position);
    const orientation = rotation && checkRotation("rotation", rotation);
    this.rearrange(() => this.host.view?.teleport(place, orientation));
  }

  /** Puts the body back where it was made, undeformed and at rest. */
  public reset(): void {
    this.rearrange((body) => this.host.goHome(body));
  }

  /** Puts each material point at the world position that `place` gives for its rest position, and stops the body. */
  public deform(place: (restPosition: Vector3) => Vector3): void {
    this.rearrange((body) => {
      const places = placeNodes(body.scaled.shape.mesh, (rest) => checkVector("A position", place(toVector3(rest))));
      const origin = places.reduce((sum, point) => v3.addScaled(sum, point, 1 / places.length), v3.vec3());
      body.arrange(origin, (rest, node) => v3.subtract(rest, places[node], origin));
    });
  }

  /** Takes up a state that `readAsync` gave, or its JSON. */
  public restore(state: SoftSnapshot | SerializedSoftState): void {
    const saved = state instanceof SoftSnapshot ? state.toJSON() : state;
    this.rearrange((body) => body.write(parseState(saved, body.model.nodeCount)));
  }

  public wake(): void {
    this.host.whenMeshed((body) => (body.stillFor = 0));
  }

  /** Removes the body with its joints, and gives the mesh back its rest shape. Safe to repeat. */
  public dispose(): void {
    if (bodiesByNode.get(this.transformNode) !== this) return;
    bodiesByNode.delete(this.transformNode);
    this.unwatchNode();
    this.host.dispose();
    this.world.remove(this.host);
    this.onDisposeObservable.notifyObservers(this);
    for (const observable of [this.onCollisionObservable, this.onFailureObservable, this.onDisposeObservable])
      observable.clear();
  }

  /** @internal */
  public raiseCollision({ type, other, point, normal, impulse }: Collision): void {
    const event: SoftCollisionEvent = {
      type,
      collider: this,
      collidedAgainst: "body" in other ? other.body : (other as SoftBody),
      collidedAgainstIndex: "body" in other ? other.index : 0,
      point: toVector3(point),
      normal: toVector3(normal),
      impulse,
    };
    this.world.defer(() => this.onCollisionObservable.notifyObservers(event));
  }

  /** @internal */
  public raiseFailure(): void {
    this.world.defer(() => this.onFailureObservable.notifyObservers(this));
  }

  private edit(kind: Edit["kind"], value: v3.Vec3, location?: Vector3): void {
    const at = location && checkVector("location", location);
    this.host.whenMeshed((body) => {
      this.host.view?.followNode();
      body.edit(kind, value, at);
    });
  }

  private rearrange(action: (body: SimulatedBody) => void): void {
    this.host.whenMeshed((body) => {
      this.host.view?.followNode();
      action(body);
      this.host.view?.show(false);
    });
  }
}

/** @internal In the order of their making. */
export function bodiesIn({ hosts }: SoftWorld): SoftBody[] {
  return Array.from(hosts, ({ owner }) => owner as SoftBody);
}

function checkMaterial(material: SoftMaterial): SoftMaterial {
  if (material instanceof SoftMaterial) return material;
  throw new SoftBodyError(
    `material is ${String(material)}, but it must be a SoftMaterial, such as SoftMaterial.Jelly().`,
  );
}

function checkNode(node: TransformNode): void {
  if (!(node instanceof TransformNode)) {
    throw new SoftBodyError(`A soft body is made of a Mesh or a TransformNode, but was given ${String(node)}.`);
  }
  if (node.isDisposed()) throw new SoftBodyError(`"${node.name}" is disposed. Make the soft body of a living mesh.`);
  if (bodiesByNode.has(node))
    throw new SoftBodyError(`"${node.name}" already has a soft body. Dispose of that, or use a clone.`);
  if ("physicsBody" in node && node.physicsBody) {
    throw new SoftBodyError(
      `"${node.name}" already has a rigid PhysicsBody. Dispose of that, or of its aggregate, first.`,
    );
  }
}
