import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera";
import { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import "@babylonjs/core/Meshes/thinInstanceMesh";
import { SceneSerializer } from "@babylonjs/core/Misc/sceneSerializer";
import { PhysicsCharacterController } from "@babylonjs/core/Physics/v2/characterController";
import { PhysicsMotionType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import { expect, test, vi } from "vitest";
import {
  addSceneComponent,
  bodyOfController,
  bodyWithId,
  collectsManyHits,
  handleOf,
  hasBodyObservables,
  havokOf,
  heapOf,
  instancesOf,
  refuseOtherCalls,
  regionAt,
  shapeIdOf,
  shapeWithId,
  withCopyInHavok,
  worldRegionsOf,
} from "../../plugin/havok/internals";
import { blankPose, readPose } from "../../plugin/havok/pose";
import { PoseTables, PoseWatch } from "../../plugin/havok/pose-watch";
import { createRigidWorld } from "./rigid-world";

test("Babylon's private members are as internals.ts expects", async () => {
  const { havok, plugin, addBody, box } = await createRigidWorld();
  const shape = box();
  const body = addBody(shape);
  expect(havokOf(plugin)).toBe(havok);

  const [region, ...others] = worldRegionsOf(plugin);
  expect(others).toEqual([]);
  expect(region.floatingOrigin.equals(Vector3.Zero())).toBe(true);

  // Havok's own query says what the handles must be.
  const [, collector] = havok.HP_QueryCollector_Create(1);
  havok.HP_World_PointProximityWithCollector(region.world, collector, [[0, 1, 0], 1, [~0, ~0], true, [0n]]);
  const [, [, [bodyId]]] = havok.HP_QueryCollector_GetPointProximityResult(collector, 0);
  const [, shapeId] = havok.HP_Body_GetShape(bodyId);
  havok.HP_QueryCollector_Release(collector);
  expect(bodyWithId(plugin, bodyId)?.body).toBe(body);
  expect(bodyWithId(plugin, bodyId)?.index).toBe(0);
  expect(handleOf({ body, index: 0 })?.id).toEqual(bodyId);
  expect(handleOf({ body, index: 0 })?.origin).toBe(region.floatingOrigin);
  expect(shapeIdOf(shape)).toEqual(shapeId);
  expect(shapeWithId(plugin, shapeId)).toBe(shape);

  body.dispose();
  expect(handleOf({ body, index: 0 })).toBeUndefined();
  shape.dispose();
  expect(shapeIdOf(shape)).toBeUndefined();
});

test("so are those of queries, events, regions and controllers", async () => {
  const { scene, plugin, addBody, box } = await createRigidWorld();
  const body = addBody(box());
  const asked = () => [collectsManyHits(plugin), hasBodyObservables(plugin)];
  expect(asked()).toEqual([false, false]);
  plugin.setMaxQueryCollectorHits(4);
  body.getCollisionEndedObservable();
  expect(asked()).toEqual([true, true]);

  plugin.setGravity(new Vector3(1, 2, 3), Vector3.Zero());
  expect(regionAt(plugin, Vector3.One())?.gravity).toEqual([1, 2, 3]);
  expect(withCopyInHavok(plugin, Float32Array.of(7), (address) => heapOf(plugin)[address / 4])).toBe(7);

  const controller = new PhysicsCharacterController(new Vector3(5, 6, 7), {}, scene);
  expect(bodyOfController(controller).shape).toBe(controller.shape);
  const hollow = new PhysicsBody(body.transformNode, PhysicsMotionType.DYNAMIC, false, undefined as never);
  refuseOtherCalls(hollow, (call) => new Error(call));
  expect(() => hollow.getLinearDamping()).toThrow("getLinearDamping");
});

test("each thin instance has a handle of its own, until the body is disposed", async () => {
  const { havok, scene } = await createRigidWorld();
  const mesh = CreateBox("boxes", {}, scene);
  mesh.thinInstanceSetBuffer("matrix", Float32Array.from([3, 7].flatMap((x) => [...Matrix.Translation(x, 0, 0).m])));
  const body = new PhysicsBody(mesh, PhysicsMotionType.STATIC, false, scene);
  const xOf = (index: number) => havok.HP_Body_GetQTransform(handleOf({ body, index })!.id)[1][0][0];
  expect([xOf(0), xOf(1)]).toEqual([3, 7]);
  expect(handleOf({ body, index: 2 })).toBeUndefined();
  body.dispose();
  expect(handleOf({ body, index: 0 })).toBeUndefined();
});

test("Havok's memory holds each body's pose where PoseWatch reads it", async () => {
  const { plugin, addBody, box, step } = await createRigidWorld();
  const still = addBody(box(), new Vector3(1, 2, 3));
  const spinning = addBody(box(), new Vector3(-4, 5, 6), PhysicsMotionType.DYNAMIC);
  spinning.setGravityFactor(0);
  spinning.setAngularVelocity(Vector3.Up());
  const instances = [...instancesOf(plugin).values()];
  expect(instances.map(({ body }) => body)).toEqual([still, spinning]);
  const watches = instances.map((instance) => new PoseWatch(instance));
  const look = () => watches.map((watch) => watch.hasMoved(new PoseTables(plugin)));
  expect(look()).toEqual([true, true]);
  expect(look()).toEqual([false, false]);
  step();
  expect(look()).toEqual([false, true]);
  expect([...instancesOf(plugin).values()][0]).toBe(instances[0]);
  const pose = blankPose();
  watches[0].poseToRef(pose);
  expect([...pose.position]).toEqual([1, 2, 3]);
  watches[1].poseToRef(pose);
  readPose(plugin, instances[1]).rotation.forEach((entry, at) => expect(pose.rotation[at]).toBeCloseTo(entry, 6));
  still.dispose();
  expect(look()).toEqual([true, false]);
  expect(instancesOf(plugin).size).toBe(1);
});

test("a scene registers, serializes and disposes of an added component", async () => {
  const { scene } = await createRigidWorld();
  const [register, serialize, dispose] = [vi.fn(), vi.fn(), vi.fn()];
  const unused = { rebuild() {}, addFromContainer() {}, removeFromContainer() {} };
  const component = { name: "probe", scene, register, serialize, dispose, ...unused };
  addSceneComponent(scene, component);
  new FreeCamera("camera", Vector3.Zero(), scene);
  scene.render();
  SceneSerializer.Serialize(scene);
  scene.dispose();
  expect([register, serialize, dispose].map(({ mock }) => mock.calls.length)).toEqual([1, 1, 1]);
});
