import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { expect, test } from "vitest";
import { bodyWithId, havokOf, shapeIdOf, shapeWithId, worldRegionsOf } from "../../plugin/havok/internals";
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
  expect(shapeIdOf(shape)).toEqual(shapeId);
  expect(shapeWithId(plugin, shapeId)).toBe(shape);

  shape.dispose();
  expect(shapeIdOf(shape)).toBeUndefined();
});
