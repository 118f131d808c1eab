/**
 * The private members of Babylon's physics that we use. `test/havok/internals.test.ts` fails when they change.
 */
import type { Vector3 } from "@babylonjs/core/Maths/math.vector";
import type { PhysicsCharacterController } from "@babylonjs/core/Physics/v2/characterController";
import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import type { PhysicsShape } from "@babylonjs/core/Physics/v2/physicsShape";
import type { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin";
import type { Scene } from "@babylonjs/core/scene";
import type { ISceneComponent } from "@babylonjs/core/sceneComponent";
import type { HavokPhysicsWithBindings, HP_BodyId, HP_ShapeId, HP_WorldId } from "@babylonjs/havok";

/** One Havok world. With a floating origin there are several, each with coordinates relative to its own origin. */
export interface WorldRegion {
  readonly world: HP_WorldId;
  readonly floatingOrigin: Vector3;
  readonly gravity: readonly number[];
}

/** A Havok body is a `PhysicsBody`, or one thin instance of it. */
export interface BodyInstance {
  readonly body: PhysicsBody;
  readonly index: number;
}

interface PluginPrivates {
  readonly _hknp: HavokPhysicsWithBindings;
  readonly _worldRegions: readonly WorldRegion[];
  readonly _bodies: ReadonlyMap<bigint, BodyInstance>;
  readonly _shapes: ReadonlyMap<bigint, PhysicsShape>;
  readonly _bodyCollisionObservable: ReadonlyMap<bigint, unknown>;
  readonly _bodyCollisionEndedObservable: ReadonlyMap<bigint, unknown>;
  readonly _multiQueryCollector: unknown;
  _findExistingRegion(position: Vector3): WorldRegion | null;
}

function privatesOf(plugin: HavokPlugin): PluginPrivates {
  return plugin as unknown as PluginPrivates;
}

/** Havok's raw API. */
export function havokOf(plugin: HavokPlugin): HavokPhysicsWithBindings {
  return privatesOf(plugin)._hknp;
}

export function worldRegionsOf(plugin: HavokPlugin): readonly WorldRegion[] {
  return privatesOf(plugin)._worldRegions;
}

/** The region that a body at a place would join, if there is one yet. Babylon's `getGravity` would make one. */
export function regionAt(plugin: HavokPlugin, position: Vector3): WorldRegion | undefined {
  return privatesOf(plugin)._findExistingRegion(position) ?? undefined;
}

/** Whether `maxQueryCollectorHits` is above 1. Babylon's getter for it always says 1. */
export function collectsManyHits(plugin: HavokPlugin): boolean {
  return privatesOf(plugin)._multiQueryCollector !== undefined;
}

/** The animated body that a controller moves about. */
export function bodyOfController(controller: PhysicsCharacterController): PhysicsBody {
  return (controller as unknown as { _body: PhysicsBody })._body;
}

/** Whether any rigid body has been asked for its collision observables. */
export function hasBodyObservables(plugin: HavokPlugin): boolean {
  const privates = privatesOf(plugin);
  return privates._bodyCollisionObservable.size + privates._bodyCollisionEndedObservable.size > 0;
}

/** Makes a body that Havok does not have throw, for every call that it would pass on to the plugin. */
export function refuseOtherCalls(body: PhysicsBody, refusal: (call: string) => Error): void {
  const refuse = (_: object, call: string | symbol) => (): never => {
    throw refusal(String(call));
  };
  // Not enumerable, so that what copies or prints a body passes it by.
  Object.defineProperty(body, "_physicsPlugin", { value: new Proxy({}, { get: refuse }) });
}

export function bodyWithId(plugin: HavokPlugin, [id]: HP_BodyId): BodyInstance | undefined {
  return privatesOf(plugin)._bodies.get(id);
}

/** The `PhysicsShape` that made a Havok shape, unless it has been disposed. */
export function shapeWithId(plugin: HavokPlugin, [id]: HP_ShapeId): PhysicsShape | undefined {
  return privatesOf(plugin)._shapes.get(id);
}

/** Havok's handle, or `undefined` if the shape is disposed or Havok refused its parameters. */
export function shapeIdOf(shape: PhysicsShape): HP_ShapeId | undefined {
  const id = shape._pluginData as HP_ShapeId | undefined;
  return id?.[0] ? id : undefined;
}

export interface BodyData {
  readonly hpBodyId: HP_BodyId | undefined;
  readonly worldRegion: WorldRegion;
}

/** Babylon's own record of a body, which is `undefined` or has no id if the body is gone. */
export function dataOf({ body, index }: BodyInstance): BodyData | undefined {
  return (body._pluginDataInstances.length ? body._pluginDataInstances[index] : body._pluginData) as BodyData;
}

/** Havok's handle of a body and the origin of its world, or `undefined` if the body is gone. */
export function handleOf(instance: BodyInstance): { id: HP_BodyId; origin: Vector3 } | undefined {
  const data = dataOf(instance);
  return data?.hpBodyId && { id: data.hpBodyId, origin: data.worldRegion.floatingOrigin };
}

/** Each body has one object here for as long as it is in a world. */
export function instancesOf(plugin: HavokPlugin): ReadonlyMap<bigint, BodyInstance> {
  return privatesOf(plugin)._bodies;
}

/** Havok's memory, which is replaced when it grows. */
export function heapOf(plugin: HavokPlugin): Float32Array {
  return (havokOf(plugin) as unknown as { HEAPF32: Float32Array }).HEAPF32;
}

/** Calls `use` with the address of a copy of `values` in Havok's memory, which lasts for the call. */
export function withCopyInHavok<Result>(
  plugin: HavokPlugin,
  values: Float32Array | Int32Array,
  use: (address: number) => Result,
): Result {
  const memory = havokOf(plugin) as unknown as { _malloc(bytes: number): number; _free(address: number): void };
  const address = memory._malloc(values.byteLength);
  try {
    new Uint8Array(heapOf(plugin).buffer).set(
      new Uint8Array(values.buffer, values.byteOffset, values.byteLength),
      address,
    );
    return use(address);
  } finally {
    memory._free(address);
  }
}

export function addSceneComponent(scene: Scene, component: ISceneComponent): void {
  scene._addComponent(component);
}
