import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder";
import { CreatePolyhedron } from "@babylonjs/core/Meshes/Builders/polyhedronBuilder";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder";
import { CreateTorus } from "@babylonjs/core/Meshes/Builders/torusBuilder";
import { ProximityCastResult } from "@babylonjs/core/Physics/proximityCastResult";
import { PhysicsRaycastResult } from "@babylonjs/core/Physics/physicsRaycastResult";
import { PhysicsMotionType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import * as physics from "@babylonjs/core/Physics/v2/physicsShape";
import { describe, expect, test } from "vitest";
import type { Vec3 } from "../../plugin/contact/shapes/geometry";
import { subtract } from "../../plugin/math/tuple";
import { boundsOf, rotate } from "../../plugin/contact/shapes/vectors";
import type { ColliderPart } from "../../plugin/havok/shape-catalog";
import { pointsAround, probe } from "../contact/shapes/samples";
import { createRigidWorld, type RigidWorld } from "./rigid-world";

const TILT = Quaternion.FromEulerAngles(0.3, 0.8, -0.5);
const [A, B] = [new Vector3(0.2, -0.5, 0.1), new Vector3(-0.3, 0.6, 0.4)];

/** The error of Havok's own point query, in metres. It is largest on meshes. */
const EXACT = 2e-3;
/** Havok rounds a box's edges by 15 mm, and its cylinder is a 16-sided prism. Ours are what the player sees. */
const ROUNDED_EDGES = 0.012;
const PRISM = 0.02;

type Make = (world: RigidWorld) => physics.PhysicsShape;

const LEAVES: [name: string, tolerance: number, make: Make][] = [
  ["sphere", EXACT, ({ scene }) => new physics.PhysicsShapeSphere(A, 0.6, scene)],
  ["capsule", EXACT, ({ scene }) => new physics.PhysicsShapeCapsule(A, B, 0.3, scene)],
  ["cylinder", PRISM, ({ scene }) => new physics.PhysicsShapeCylinder(A, B, 0.5, scene)],
  ["box", ROUNDED_EDGES, ({ box }) => box(1, 2, 0.5)],
  ["tilted box", ROUNDED_EDGES, ({ scene }) => new physics.PhysicsShapeBox(A, TILT, new Vector3(1, 2, 0.5), scene)],
  ["flat box", ROUNDED_EDGES, ({ box }) => box(2, 0, 3)],
  ["hull", EXACT, ({ scene }) => new physics.PhysicsShapeConvexHull(CreatePolyhedron("", { size: 0.5 }, scene), scene)],
  ["round hull", EXACT, ({ scene }) => new physics.PhysicsShapeConvexHull(CreateSphere("", {}, scene), scene)],
  ["flat hull", EXACT, ({ scene }) => new physics.PhysicsShapeConvexHull(CreateGround("", {}, scene), scene)],
  ["mesh", EXACT, ({ scene }) => new physics.PhysicsShapeMesh(CreateTorus("", {}, scene), scene)],
];

function distanceTo(parts: readonly ColliderPart[], point: Vec3) {
  return Math.min(
    ...parts.map(({ geometry, position, rotation: [x, y, z, w] }) => {
      return probe(geometry, rotate(subtract(point, position), [-x, -y, -z, w])).distance;
    }),
  );
}

function expectSameAsHavok(world: RigidWorld, shape: physics.PhysicsShape, tolerance: number) {
  world.addBody(shape);
  const parts = world.catalog.partsOf(shape);
  const { minimum, maximum } = shape.getBoundingBox();
  const result = new ProximityCastResult();
  let worst = 0;
  for (const point of pointsAround(boundsOf([...minimum.asArray(), ...maximum.asArray()]), 150, 0.4)) {
    const position = new Vector3(...point);
    world.plugin.pointProximity({ position, maxDistance: 50, collisionFilter: {}, shouldHitTriggers: true }, result);
    worst = Math.max(worst, Math.abs(distanceTo(parts, point) - result.hitDistance));
  }
  expect(worst).toBeLessThan(tolerance);
}

describe.each(LEAVES)("a %s is where Havok has it", (_, tolerance, make) => {
  test("alone", async () => {
    const world = await createRigidWorld();
    expectSameAsHavok(world, make(world), tolerance);
  });

  test.each([
    [1.5, 1.5, 1.5],
    [0.7, 1.5, 1.2],
    [-1.2, 1.2, 1.2],
  ])("in a container, scaled by %d, %d, %d", async (x, y, z) => {
    const world = await createRigidWorld();
    const container = new physics.PhysicsShapeContainer(world.scene);
    container.addChild(make(world), B, TILT, new Vector3(x, y, z));
    // Havok works out a scaled convex shape's rounding anew.
    expectSameAsHavok(world, container, 1.5 * Math.max(tolerance, ROUNDED_EDGES));
  });
});

test("nested containers compose as in Havok", async () => {
  const world = await createRigidWorld();
  const [inner, outer] = [0, 1].map(() => new physics.PhysicsShapeContainer(world.scene));
  inner.addChild(world.box(1, 0.5, 0.3), new Vector3(2, 0, 0), TILT, new Vector3(1, 2, 1));
  inner.addChild(new physics.PhysicsShapeSphere(A, 0.4, world.scene), new Vector3(-1, 0, 0));
  outer.addChild(inner, B, TILT.conjugate(), new Vector3(1.5, 0.8, 1.2));
  outer.addChild(world.box(), new Vector3(0, 4, 0));
  expectSameAsHavok(world, outer, 2 * ROUNDED_EDGES);
});

test.each([false, true])("a mesh with children, changed and disposed since (right-handed: %s)", async (rightHanded) => {
  const world = await createRigidWorld();
  world.scene.useRightHandedSystem = rightHanded;
  const mesh = CreateTorus("", {}, world.scene);
  mesh.scaling.set(2, 1, -1);
  CreateBox("", { size: 0.3 }, world.scene).setParent(mesh).position.set(0, 1, 0);
  const shape = new physics.PhysicsShapeMesh(mesh, world.scene);
  mesh.scaling.setAll(5);
  mesh.dispose();
  expectSameAsHavok(world, shape, EXACT);
});

describe("height fields lie where Havok's rays hit them", () => {
  const bumps = (count: number) => Float32Array.from({ length: count }, (_, index) => Math.sin(index * index));

  const FIELDS: Record<string, Make> = {
    square: ({ scene }) => new physics.PhysicsShapeHeightField(4, 6, 7, 7, bumps(49), scene),
    "more samples along z": ({ scene }) => new physics.PhysicsShapeHeightField(4, 6, 5, 9, bumps(45), scene),
    "from a ground mesh": ({ scene }) => {
      const ground = CreateGround("", { width: 6, height: 6, subdivisions: 40 }, scene);
      const heights = bumps(41 * 41);
      const positions = ground.getVerticesData("position")!;
      heights.forEach((height, vertex) => (positions[3 * vertex + 1] = 0.1 * height));
      ground.setVerticesData("position", positions);
      const shape = new physics.PhysicsShapeGroundMesh(ground, scene);
      ground.dispose();
      return shape;
    },
  };

  test.each(Object.entries(FIELDS))("%s", async (_, make) => {
    const world = await createRigidWorld();
    const shape = make(world);
    world.addBody(shape);
    const parts = world.catalog.partsOf(shape);
    const hit = new PhysicsRaycastResult();
    for (const [x, , z] of pointsAround({ min: [-1.9, 0, -2.9], max: [1.9, 0, 2.9] }, 100, 0)) {
      world.plugin.raycast(new Vector3(x, 10, z), new Vector3(x, -10, z), hit);
      expect(hit.hasHit).toBe(true);
      const { y } = hit.hitPointWorld;
      expect(distanceTo(parts, [x, y + EXACT, z])).toBeGreaterThan(0);
      expect(distanceTo(parts, [x, y - EXACT, z])).toBeLessThan(0);
    }
  });
});

test("a container's scale does not move a height field, for us or for Havok's bodies", async () => {
  const { scene, catalog, addBody, box, step } = await createRigidWorld();
  const container = new physics.PhysicsShapeContainer(scene);
  // Havok does scale the bounds. One low corner keeps the plateau within them.
  const plateau = new physics.PhysicsShapeHeightField(4, 4, 5, 5, new Float32Array(25).fill(1, 1), scene);
  container.addChild(plateau, undefined, undefined, new Vector3(2, 3, 2));
  addBody(container);
  const crate = addBody(box(), new Vector3(0, 4, 0), PhysicsMotionType.DYNAMIC);
  step(120);
  expect(distanceTo(catalog.partsOf(container), crate.transformNode.position.asArray())).toBeCloseTo(0.5, 2);
});
