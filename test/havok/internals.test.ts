import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera";
import { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import "@babylonjs/core/Meshes/thinInstanceMesh";
import { SceneSerializer } from "@babylonjs/core/Misc/sceneSerializer";
import { PhysicsMotionType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import { expect, test, vi } from "vitest";
import {
  addSceneComponent,
  bodyWithId,
  handleOf,
  havokOf,
  shapeIdOf,
  shapeWithId,
  worldRegionsOf,
} from "../../plugin/havok/internals";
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
