/**
 * The declarations of release 0.1.0 (commit 1bbc4ad), both entry points, without comments or private members. Never edit.
 * Methods are written as properties, whose parameters TypeScript compares strictly. A signature that takes or returns
 * one of the library's own objects names today's, because a game only ever holds those.
 */
import type { Bone } from "@babylonjs/core/Bones/bone";
import type { PickingInfo } from "@babylonjs/core/Collisions/pickingInfo";
import type { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector";
import type { Mesh } from "@babylonjs/core/Meshes/mesh";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import type { Observable } from "@babylonjs/core/Misc/observable";
import type { PhysicsEventType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import type { HavokPlugin, HavokPluginParameters } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin";
import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import type { PhysicsMaterialCombineMode } from "@babylonjs/core/Physics/v2/physicsMaterial";
import type { Node } from "@babylonjs/core/node";
import type { Scene } from "@babylonjs/core/scene";
import type { InspectorOptions, InspectorToken } from "@babylonjs/inspector";
import type * as Today from "babylon-tlfea";

export interface SoftBodyError extends Error {
  readonly name: string;
}
export declare const SoftBodyError: new (message?: string, options?: ErrorOptions) => Today.SoftBodyError;
export interface SoftLawErrors {
  readonly stress: number;
  readonly tangent: number;
  readonly rest: number;
}
export interface SoftMaterialLaw {
  readonly constants?: (moduli: { readonly mu: number; readonly lambda: number }) => readonly number[];
  readonly energy: (F: Float64Array, constants: Float64Array) => number;
  readonly stress: (F: Float64Array, constants: Float64Array, out: Float64Array) => void;
  readonly tangent: (F: Float64Array, constants: Float64Array, dF: Float64Array, out: Float64Array) => void;
  readonly wgsl?: string;
}
export interface SoftBody {
  readonly transformNode: TransformNode;
  readonly onCollisionObservable: Observable<SoftCollisionEvent>;
  readonly onFailureObservable: Observable<Today.SoftBody>;
  readonly onDisposeObservable: Observable<Today.SoftBody>;
  selfCollision: boolean;
  filterMembershipMask: number;
  filterCollideMask: number;
  readonly shape: Today.SoftShape | undefined;
  material: Today.SoftMaterial;
  mass: number;
  gravityFactor: number;
  readonly pins: Today.SoftPin[];
  readonly attachments: Today.SoftAttachment[];
  readonly isReady: boolean;
  readonly isSleeping: boolean;
  readonly isDisposed: boolean;
  readonly whenReadyAsync: () => Promise<void>;
  readonly readAsync: () => Promise<Today.SoftSnapshot>;
  readonly pin: (region: SoftRegion, options?: SoftPinOptions) => Today.SoftPin;
  readonly attach: (target: SoftAttachTarget, region: SoftRegion, options?: SoftAttachOptions) => Today.SoftAttachment;
  readonly grab: (point: PickingInfo | Vector3, options?: SoftGrabOptions) => Today.SoftGrab;
  readonly applyForce: (force: Vector3, location?: Vector3) => void;
  readonly applyImpulse: (impulse: Vector3, location?: Vector3) => void;
  readonly setLinearVelocity: (velocity: Vector3) => void;
  readonly setAngularVelocity: (angularVelocity: Vector3) => void;
  readonly getLinearVelocity: () => Vector3;
  readonly getAngularVelocity: () => Vector3;
  readonly teleport: (position: Vector3, rotation?: Quaternion) => void;
  readonly reset: () => void;
  readonly deform: (place: (restPosition: Vector3) => Vector3) => void;
  readonly restore: (state: Today.SoftSnapshot | SerializedSoftState) => void;
  readonly wake: () => void;
  readonly dispose: () => void;
}
export declare const SoftBody: {
  new (transformNode: TransformNode, options?: SoftBodyOptions): Today.SoftBody;
  readonly Of: (node: Node | null | undefined) => Today.SoftBody | undefined;
};
export interface SoftBodyOptions {
  readonly shape?: Today.SoftShape;
  readonly material?: Today.SoftMaterial;
  readonly mass?: number;
  readonly selfCollision?: boolean;
  readonly resolution?: number;
  readonly maxElements?: number;
  readonly onProgress?: (fraction: number) => void;
}
export interface SoftPin {
  readonly nodeCount: number;
  readonly translate: (offset: Vector3) => void;
  readonly rotate: (rotation: Quaternion, pivot: Vector3) => void;
  readonly release: () => void;
}
export interface SoftPinOptions {
  readonly hinge?: boolean;
}
export type SoftRegion = (restPosition: Vector3) => boolean;
export interface SerializedSoftState {
  readonly version: number;
  readonly origin: readonly number[];
  readonly displacements: readonly number[];
  readonly velocities: readonly number[];
  readonly history?: {
    readonly velocityChanges: readonly number[];
    readonly lags: readonly number[];
  };
}
export interface SoftSnapshot {
  readonly mass: number;
  readonly centerOfMass: Vector3;
  readonly linearMomentum: Vector3;
  readonly angularMomentum: Vector3;
  readonly kineticEnergy: number;
  readonly elasticEnergy: number;
  readonly volume: number;
  readonly minJacobian: number;
  readonly positionAt: (point: Vector3) => Vector3;
  readonly velocityAt: (point: Vector3) => Vector3;
  readonly strainAt: (point: Vector3) => SoftTensor;
  readonly stressAt: (point: Vector3) => SoftTensor;
  readonly vonMisesAt: (point: Vector3) => number;
  readonly toJSON: () => SerializedSoftState;
}
export interface SoftTensor {
  readonly xx: number;
  readonly yy: number;
  readonly zz: number;
  readonly xy: number;
  readonly yz: number;
  readonly zx: number;
}
export interface SoftBodyViewer {
  elements: boolean;
  legend: boolean;
  pins: boolean;
  joints: boolean;
  contacts: boolean;
  colors: SoftViewerColors;
  colorLimit: number | undefined;
  readonly colorRange:
    | {
        readonly min: number;
        readonly max: number;
      }
    | undefined;
  readonly showBody: (body: Today.SoftBody) => void;
  readonly hideBody: (body: Today.SoftBody) => void;
  readonly isShowing: (body: Today.SoftBody) => boolean;
  readonly dispose: () => void;
}
export declare const SoftBodyViewer: {
  new (scene: Scene, options?: SoftBodyViewerOptions): Today.SoftBodyViewer;
};
export interface SoftBodyViewerOptions {
  readonly elements?: boolean;
  readonly colors?: SoftViewerColors;
  readonly colorLimit?: number;
  readonly legend?: boolean;
  readonly pins?: boolean;
  readonly joints?: boolean;
  readonly contacts?: boolean;
}
export type SoftViewerColors = "none" | "von-mises" | "volume-change";
export interface SoftJointLimits {
  readonly min?: number;
  readonly max?: number;
}
export interface SoftJointMotor {
  readonly speed: number;
  readonly maxForce?: number;
}
export interface SoftAttachment {
  readonly target: SoftAttachTarget;
  readonly release: () => void;
}
export interface SoftAttachOptions {
  readonly instanceIndex?: number;
  readonly collision?: boolean;
  readonly mesh?: TransformNode;
}
export type SoftAttachTarget = PhysicsBody | TransformNode | Bone;
export interface SoftConstraint {
  force: number;
  readonly isDisposed: boolean;
  readonly dispose: () => void;
}
export declare const SoftConstraint: {
  readonly DP1: (
    p: SoftPoint,
    q: SoftPoint,
    r: SoftPoint,
    t: SoftPoint,
    value?: SoftConstraintValue,
  ) => Today.SoftConstraint;
  readonly DP2: (
    p: SoftPoint,
    q: SoftPoint,
    r: SoftPoint,
    t: SoftPoint,
    value?: SoftConstraintValue,
  ) => Today.SoftConstraint;
  readonly DIST: (p: SoftPoint, q: SoftPoint, distance: SoftConstraintValue) => Today.SoftConstraint;
  readonly CD: (direction: Vector3, p: SoftPoint, q: SoftPoint, value?: SoftConstraintValue) => Today.SoftConstraint;
};
export type SoftConstraintValue = number | ((time: number) => number);
export interface SoftPoint {
  readonly body: Today.SoftBody | PhysicsBody | null;
  readonly point: Vector3;
  readonly radius?: number;
  readonly instanceIndex?: number;
}
export interface SoftGrab {
  target: Vector3;
  readonly release: () => void;
}
export interface SoftGrabOptions {
  readonly target?: Vector3;
  readonly frequency?: number;
  readonly maxForce?: number;
  readonly radius?: number;
}
export interface SoftJoint {
  readonly type: SoftJointType;
  readonly a: Today.SoftBody | PhysicsBody | null;
  readonly b: Today.SoftBody | PhysicsBody | null;
  readonly onBreakObservable: Observable<Today.SoftJoint>;
  readonly reactionForce: Vector3;
  readonly reactionTorque: Vector3;
  motor: SoftJointMotor | undefined;
  limits: SoftJointLimits | undefined;
  readonly position: number;
  breakForce: number;
  breakTorque: number;
  collision: boolean;
  readonly isDisposed: boolean;
  readonly dispose: () => void;
}
export declare const SoftJoint: {
  new (
    type: SoftJointType,
    a: Today.SoftBody | PhysicsBody | null,
    b: Today.SoftBody | PhysicsBody | null,
    options: SoftJointOptions,
  ): Today.SoftJoint;
};
export interface SoftJointOptions {
  readonly pivot: Vector3;
  readonly pivotB?: Vector3;
  readonly distance?: number;
  readonly axis?: Vector3;
  readonly axisB?: Vector3;
  readonly radius?: number;
  readonly instanceIndex?: number;
  readonly collision?: boolean;
  readonly motor?: SoftJointMotor;
  readonly limits?: SoftJointLimits;
  readonly breakForce?: number;
  readonly breakTorque?: number;
}
export type SoftJointType = JointType;
export type SoftFaces = (restPosition: Vector3, restNormal: Vector3) => boolean;
export interface SoftLoad<Value> {
  readonly body: Today.SoftBody;
  value: SoftVarying<Value>;
  readonly isDisposed: boolean;
  readonly dispose: () => void;
}
export declare const SoftLoad: {
  readonly Force: (body: Today.SoftBody, force: SoftVarying<Vector3>, restPosition: Vector3) => Today.SoftLoad<Vector3>;
  readonly Traction: (
    body: Today.SoftBody,
    traction: SoftVarying<Vector3>,
    options?: SoftTractionOptions,
  ) => Today.SoftLoad<Vector3>;
  readonly Pressure: (
    body: Today.SoftBody,
    pressure: SoftVarying<number>,
    options?: SoftSurfaceOptions,
  ) => Today.SoftLoad<number>;
  readonly Inflate: (body: Today.SoftBody, pressure: SoftVarying<number>) => Today.SoftLoad<number>;
  readonly Wind: (
    body: Today.SoftBody,
    velocity: SoftVarying<Vector3>,
    options?: SoftWindOptions,
  ) => Today.SoftLoad<Vector3>;
  readonly UniformField: (body: Today.SoftBody, acceleration: SoftVarying<Vector3>) => Today.SoftLoad<Vector3>;
  readonly RadialField: (
    body: Today.SoftBody,
    strength: SoftVarying<number>,
    options: SoftFieldOptions,
  ) => Today.SoftLoad<number>;
  readonly VortexField: (
    body: Today.SoftBody,
    strength: SoftVarying<number>,
    options: SoftFieldOptions & {
      readonly axis: Vector3;
    },
  ) => Today.SoftLoad<number>;
  readonly Field: (
    body: Today.SoftBody,
    acceleration: (position: Vector3, time: number) => Vector3,
  ) => Today.SoftLoad<number>;
};
export interface SoftFieldOptions {
  readonly center: Vector3;
  readonly radius?: number;
}
export interface SoftSurfaceOptions {
  readonly faces?: SoftFaces;
}
export interface SoftTractionOptions extends SoftSurfaceOptions {
  readonly area?: "reference" | "current";
}
export type SoftVarying<Value> = Value | ((time: number) => Value);
export interface SoftWindOptions extends SoftSurfaceOptions {
  readonly dragCoefficient?: number;
  readonly airDensity?: number;
}
export interface SoftBodyPluginOptions extends HavokPluginParameters {
  readonly backend?: "auto" | "gpu" | "cpu";
  readonly integrator?: Integrator;
  readonly quality?: Quality;
  readonly contactStiffness?: number;
  readonly sleeping?: boolean;
}
export declare const registerSoftShapeLoader: () => void;
export interface SoftLoadOptions {
  readonly signal?: AbortSignal;
}
export type SoftShapeFile = string | URL | Blob | ArrayBuffer | ArrayBufferView;
export interface SoftShape {
  readonly volume: number;
  readonly nodeCount: number;
  readonly elementCount: number;
  readonly groupNames: string[];
  readonly group: (name: string) => (restPosition: Vector3) => boolean;
  readonly bake: () => Uint8Array<ArrayBuffer>;
  readonly createMesh: (name: string, scene?: Scene) => Mesh;
}
export declare const SoftShape: {
  readonly CreateBox: (options?: SoftBoxOptions) => Today.SoftShape;
  readonly CreateSphere: (options?: SoftSphereOptions) => Today.SoftShape;
  readonly CreateCylinder: (options?: SoftCylinderOptions) => Today.SoftShape;
  readonly CreateBeam: (options: SoftBeamOptions) => Today.SoftShape;
  readonly CreateShell: (options?: SoftShellOptions) => Today.SoftShape;
  readonly FromMeshAsync: (node: TransformNode, options?: SoftFillOptions) => Promise<Today.SoftShape>;
  readonly LoadAsync: (
    source: SoftShapeFile | readonly SoftShapeFile[],
    options?: SoftLoadOptions,
  ) => Promise<Today.SoftShape>;
  readonly FromBaked: (bytes: ArrayBuffer | ArrayBufferView) => Today.SoftShape;
  readonly OfMesh: (mesh: TransformNode) => Today.SoftShape | undefined;
};
export interface SoftBoxOptions {
  readonly size?: number;
  readonly width?: number;
  readonly height?: number;
  readonly depth?: number;
  readonly cells?: readonly [number, number, number];
  readonly element?: "t10" | "q27";
}
export interface SoftCylinderOptions extends Omit<SoftSphereOptions, "thickness"> {
  readonly height?: number;
}
export interface SoftFillOptions {
  readonly resolution?: number;
  readonly maxElements?: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (fraction: number) => void;
}
export interface SoftSphereOptions {
  readonly diameter?: number;
  readonly resolution?: number;
  readonly thickness?: number;
}
export interface SoftBeamOptions {
  readonly path: readonly Vector3[];
  readonly width?: number;
  readonly height?: number;
  readonly radius?: number;
  readonly segments?: number;
  readonly lockingRemedy?: boolean;
}
export interface SoftShellOptions {
  readonly width?: number;
  readonly depth?: number;
  readonly cells?: readonly [number, number];
  readonly grid?: readonly (readonly Vector3[])[];
  readonly thickness?: number;
  readonly lockingRemedy?: boolean;
}
export interface SoftBodyPlugin extends HavokPlugin {
  readonly backend: "gpu" | "cpu";
  quality: Quality;
  readonly stats: SoftBodyStats;
  readonly softBodies: Today.SoftBody[];
  readonly softJoints: Today.SoftJoint[];
  readonly whenReadyAsync: () => Promise<void>;
  readonly stepAsync: (dt: number) => Promise<void>;
}
export declare const SoftBodyPlugin: {
  new (useDeltaForWorldStep?: boolean, havok?: unknown, options?: SoftBodyPluginOptions): Today.SoftBodyPlugin;
};
export interface SoftMaterial {
  readonly onChangedObservable: Observable<Today.SoftMaterial>;
  name: string;
  model: SoftMaterialModel;
  youngModulus: number;
  poissonRatio: number;
  mu10: number;
  mu01: number;
  bulkModulus: number;
  density: number;
  damping: number;
  viscosity: SoftViscosity;
  friction: number;
  staticFriction: number;
  restitution: number;
  frictionCombine: PhysicsMaterialCombineMode;
  restitutionCombine: PhysicsMaterialCombineMode;
  readonly stressAtStretch: (stretch: number) => number;
  readonly clone: (name?: string) => Today.SoftMaterial;
  readonly toJSON: () => SerializedSoftMaterial;
}
export declare const SoftMaterial: {
  new (options?: SoftMaterialOptions): Today.SoftMaterial;
  readonly Jelly: (overrides?: SoftMaterialOptions) => Today.SoftMaterial;
  readonly Rubber: (overrides?: SoftMaterialOptions) => Today.SoftMaterial;
  readonly Silicone: (overrides?: SoftMaterialOptions) => Today.SoftMaterial;
  readonly Foam: (overrides?: SoftMaterialOptions) => Today.SoftMaterial;
  readonly Flesh: (overrides?: SoftMaterialOptions) => Today.SoftMaterial;
  readonly Dough: (overrides?: SoftMaterialOptions) => Today.SoftMaterial;
  readonly Plastic: (overrides?: SoftMaterialOptions) => Today.SoftMaterial;
  readonly RegisterModel: (name: string, law: SoftMaterialLaw) => void;
  readonly CheckModel: (law: SoftMaterialLaw) => SoftLawErrors;
  readonly Parse: (json: unknown) => Today.SoftMaterial;
};
export interface SerializedSoftMaterial extends SoftMaterialOptions {
  version: number;
  secondInvariantShare?: number;
}
export type SoftMaterialModel = "stable-neo-hookean" | "svk" | "neo-hookean" | "mooney-rivlin" | (string & {});
export interface SoftMaterialOptions {
  name?: string;
  model?: SoftMaterialModel;
  youngModulus?: number;
  poissonRatio?: number;
  mu10?: number;
  mu01?: number;
  bulkModulus?: number;
  density?: number;
  damping?: number;
  viscosity?: Partial<SoftViscosity>;
  friction?: number;
  staticFriction?: number;
  restitution?: number;
  frictionCombine?: PhysicsMaterialCombineMode;
  restitutionCombine?: PhysicsMaterialCombineMode;
}
export interface SoftViscosity {
  mu: number;
  lambda: number;
}
export interface SoftCollisionEvent {
  readonly type: PhysicsEventType;
  readonly collider: Today.SoftBody;
  readonly collidedAgainst: Today.SoftBody | PhysicsBody;
  readonly collidedAgainstIndex: number;
  readonly point: Vector3;
  readonly normal: Vector3;
  readonly impulse: number;
}
export interface SoftBodyStats {
  readonly iterations: number;
  readonly linearIterations: number;
  readonly residual: number;
  readonly converged: boolean;
  readonly awakeBodies: number;
  readonly contacts: number;
  readonly droppedContacts: number;
  readonly dispatches: number;
  readonly mainThreadMs: number;
  readonly gpuBytes: number;
  readonly kernelMs?: Readonly<Record<string, number>>;
}
export declare const showSoftBodyInspector: (scene: Scene, options?: Partial<InspectorOptions>) => InspectorToken;
export interface SoftInspectorService {
  readonly friendlyName: string;
  readonly consumes: symbol[];
  readonly factory: (...services: unknown[]) => {
    dispose(): void;
  };
}
export declare const softBodyServiceDefinitions: readonly SoftInspectorService[];
type JointType = "spherical" | "universal" | "revolute" | "fixed" | "cylindrical" | "prismatic" | "distance";
type Integrator = "bdf2" | "backward-euler";
type Quality = "fast" | "balanced" | "accurate";
