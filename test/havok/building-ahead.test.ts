import { CreateTorus } from "@babylonjs/core/Meshes/Builders/torusBuilder";
import { PhysicsShapeContainer, PhysicsShapeMesh } from "@babylonjs/core/Physics/v2/physicsShape";
import { expect, test } from "vitest";
import { createStage, vec } from "../support/stage";

test("a large collider from the worker is the one that a touch before then builds", async () => {
  const { scene, plugin, rigid } = await createStage();
  const { catalog } = plugin.worldIn(scene).rigid;
  const ring = CreateTorus("ring", { diameter: 20, thickness: 4, tessellation: 24 }, scene);
  const [touched, awaited] = [0, 1].map(() => {
    const container = new PhysicsShapeContainer(scene);
    rigid(container);
    container.addChild(new PhysicsShapeMesh(ring, scene), undefined, undefined, vec(1, 2, 1));
    return container;
  });
  expect(catalog.isBuilding).toBe(true);
  const [{ geometry: here }] = catalog.partsOf(touched);
  await plugin.whenReadyAsync();
  const [{ geometry: there }] = catalog.partsOf(awaited);

  // Only a geometry that this thread built has its outline's source.
  expect(["outline" in here, "outline" in there]).toEqual([true, false]);
  expect(there.max[1]).toBeCloseTo(4, 2);
  expect(there.data).toEqual(here.data);
  for (const spacing of [0.02, 0.3, 5]) expect(there.features(spacing)).toEqual(here.features(spacing));
});
