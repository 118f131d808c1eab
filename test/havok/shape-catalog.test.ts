import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { Mesh } from "@babylonjs/core/Meshes/mesh";
import { CreateTorus } from "@babylonjs/core/Meshes/Builders/torusBuilder";
import { PhysicsMotionType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { PhysicsMaterialCombineMode } from "@babylonjs/core/Physics/v2/physicsMaterial";
import { PhysicsShape, PhysicsShapeContainer, PhysicsShapeMesh } from "@babylonjs/core/Physics/v2/physicsShape";
import { expect, test } from "vitest";
import { createRigidWorld } from "./rigid-world";

test("parts are cached until a container in the shape changes", async () => {
  const { scene, catalog, box } = await createRigidWorld();
  const [inner, outer, unrelated] = [0, 1, 2].map(() => new PhysicsShapeContainer(scene));
  const leaves = [box(), box(), box(), box()];
  leaves.slice(0, 3).forEach((leaf) => inner.addChild(leaf));
  outer.addChild(inner);
  const before = catalog.partsOf(outer);
  unrelated.addChild(leaves[0]);
  inner.removeChild(17);
  expect(catalog.partsOf(outer)).toBe(before);

  inner.removeChild(0);
  outer.addChild(leaves[3]);
  const after = catalog.partsOf(outer);
  expect(after.map((part) => leaves.indexOf(part.shape as (typeof leaves)[0]))).toEqual([1, 2, 3]);
  expect(after[0].geometry).toBe(before[1].geometry);
});

test("vectors changed after they were handed over do not matter", async () => {
  const { scene, catalog, box } = await createRigidWorld();
  const container = new PhysicsShapeContainer(scene);
  const offset = new Vector3(1, 2, 3);
  container.addChild(box(), offset);
  offset.setAll(0);
  expect(catalog.partsOf(container)[0].position).toEqual([1, 2, 3]);
});

test("a disposed shape stays solid for as long as Havok keeps it", async () => {
  const { scene, catalog, addBody } = await createRigidWorld();
  const container = new PhysicsShapeContainer(scene);
  const leaf = new PhysicsShapeMesh(CreateTorus("", { diameter: 2, thickness: 0.5 }, scene), scene);
  leaf.filterMembershipMask = 4;
  container.addChild(leaf);
  addBody(container);
  leaf.dispose();
  container.dispose();
  const [part] = catalog.partsOf(container);
  expect(part.geometry.max[1]).toBeCloseTo(0.25, 3);
  expect(catalog.surfaceOf(part).membershipMask).toBe(4);
});

test("a shape that wraps a Havok handle has parts too", async () => {
  const { scene, havok, plugin, catalog, addBody, box } = await createRigidWorld();
  const original = box();
  expect(catalog.partsOf(plugin.getShape(addBody(original))!)).toBe(catalog.partsOf(original));
  const raw = new PhysicsShape({ pluginData: havok.HP_Shape_CreateSphere([0, 0, 0], 2)[1] }, scene);
  expect(catalog.partsOf(raw)[0].geometry.max[1]).toBeCloseTo(2, 1);
});

test("shapes with nothing to touch have no parts", async () => {
  const { scene, catalog } = await createRigidWorld();
  expect(catalog.partsOf(new PhysicsShapeContainer(scene))).toEqual([]);
  expect(catalog.partsOf(new PhysicsShapeMesh(new Mesh("", scene), scene))).toEqual([]);
});

test.each(Object.values(PhysicsMaterialCombineMode).filter((mode) => typeof mode === "number"))(
  "a part has its leaf's present material (combine mode %d)",
  async (mode) => {
    const { scene, catalog, box } = await createRigidWorld();
    const [container, leaf] = [new PhysicsShapeContainer(scene), box()];
    container.addChild(leaf);
    const [part] = catalog.partsOf(container);
    const material = { friction: 0.25, staticFriction: 0.75, restitution: 0.5 };
    leaf.material = { ...material, frictionCombine: mode, restitutionCombine: mode };
    container.material = { friction: 1 };
    expect(catalog.surfaceOf(part)).toMatchObject(leaf.material);
  },
);

test.each([
  ["leaf", "mask"],
  ["leaf", "trigger"],
  ["container", "mask"],
  ["container", "trigger"],
] as const)("a part is solid exactly when Havok's is, with the %s's %s set", async (owner, setting) => {
  const { scene, catalog, addBody, box, step } = await createRigidWorld();
  const shapes = { container: new PhysicsShapeContainer(scene), leaf: box(4, 1, 4) };
  shapes.container.addChild(shapes.leaf);
  Object.assign(shapes[owner], setting === "mask" ? { filterCollideMask: 0 } : { isTrigger: true });
  addBody(shapes.container);
  const crate = addBody(box(), new Vector3(0, 1.1, 0), PhysicsMotionType.DYNAMIC);
  step(60);
  const { collideMask, isTrigger } = catalog.surfaceOf(catalog.partsOf(shapes.container)[0]);
  expect(collideMask !== 0 && !isTrigger).toBe(crate.transformNode.position.y > 0);
});
