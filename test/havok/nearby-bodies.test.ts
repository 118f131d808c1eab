import { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder";
import "@babylonjs/core/Meshes/thinInstanceMesh";
import { PhysicsCharacterController } from "@babylonjs/core/Physics/v2/characterController";
import { PhysicsMotionType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import { PhysicsShapeContainer, PhysicsShapeMesh } from "@babylonjs/core/Physics/v2/physicsShape";
import { expect, test } from "vitest";
import { worldRegionsOf } from "../../plugin/havok/internals";
import { NearbyBodies } from "../../plugin/havok/nearby-bodies";
import { pointsAround } from "../contact/shapes/samples";
import { loadFreshHavok } from "../support/engine";
import { createRigidWorld, type RigidWorld } from "./rigid-world";

const label = (body: PhysicsBody, index = 0) => `${body.transformNode.uniqueId}/${index}`;
const labels = (bodies: PhysicsBody[]) => bodies.map((body) => label(body)).sort();

function findAround({ plugin }: RigidWorld, center: Vector3, halfSide: number) {
  const nearby = new NearbyBodies(plugin);
  const half = new Vector3().setAll(halfSide);
  const found: string[] = [];
  nearby.find(center.subtract(half), center.add(half), (body, index) => found.push(label(body, index)));
  nearby.dispose();
  return found.sort();
}

test("finds every kind of body, before and after Havok's first step", async () => {
  const world = await createRigidWorld();
  const { addBody, box, scene } = world;
  const near = [
    addBody(box(0.1), new Vector3(-0.5, 0, 0)),
    addBody(box(0.1), new Vector3(0, 0.5, 0), PhysicsMotionType.ANIMATED),
    addBody(box(0.1), new Vector3(0.5, 0, 0), PhysicsMotionType.DYNAMIC),
    addBody(Object.assign(box(100), { isTrigger: true })),
    addBody(Object.assign(box(), { filterMembershipMask: 1 << 31, filterCollideMask: 2 }), new Vector3(0, 0, 1.4)),
  ];
  addBody(box(), new Vector3(0, 0, -2));
  expect(findAround(world, Vector3.Zero(), 1)).toEqual(labels(near));
  world.step();
  expect(findAround(world, Vector3.Zero(), 1)).toEqual(labels(near));

  new PhysicsCharacterController(new Vector3(200, 0, 0), { capsuleHeight: 1.8, capsuleRadius: 0.3 }, scene);
  expect(findAround(world, new Vector3(200, 1, 0), 0.5)).toHaveLength(1);
  near.pop()!.dispose();
  expect(findAround(world, Vector3.Zero(), 1)).toEqual(labels(near));
});

test("finds a body that only touches a corner of the box", async () => {
  const world = await createRigidWorld();
  // Exactly one of the sizes that query boxes come in, so that rounding up does not help.
  const side = 0.01 * 2 ** 7;
  const speck = world.addBody(world.box(0.002), new Vector3().setAll(side / 2));
  expect(findAround(world, Vector3.Zero(), side / 2 - 1e-9)).toEqual(labels([speck]));
});

test("tells thin instances apart", async () => {
  const world = await createRigidWorld();
  const mesh = CreateBox("", {}, world.scene);
  const matrices = [0, 3, 6, 9].flatMap((x) => [...Matrix.Translation(x, 0, 0).asArray()]);
  mesh.thinInstanceSetBuffer("matrix", new Float32Array(matrices));
  const body = new PhysicsBody(mesh, PhysicsMotionType.STATIC, false, world.scene);
  body.shape = world.box();
  expect(findAround(world, new Vector3(4.5, 0, 0), 1.5)).toEqual([label(body, 1), label(body, 2)]);
});

test("fine meshes and containers crowd out nothing, and count once", async () => {
  const world = await createRigidWorld();
  const { scene, addBody, box } = world;
  const floor = new PhysicsShapeMesh(CreateGround("", { width: 3, height: 3, subdivisions: 40 }, scene), scene);
  const cluster = new PhysicsShapeContainer(scene);
  [-0.3, 0, 0.3].forEach((x) => cluster.addChild(box(0.1), new Vector3(x, 0, 0)));
  const bodies = pointsAround({ min: [-1, -1, -1], max: [1, 1, 1] }, 300, 0).map((point, index) => {
    const position = new Vector3(...point);
    const motion = index % 3 === 0 ? PhysicsMotionType.STATIC : PhysicsMotionType.ANIMATED;
    return addBody(index % 50 === 0 ? floor : index % 2 ? cluster : box(0.1), position, motion);
  });
  expect(findAround(world, Vector3.Zero(), 1)).toEqual(labels(bodies));
  world.step();
  expect(findAround(world, Vector3.Zero(), 1)).toEqual(labels(bodies));
});

test("looks in every floating-origin region", async () => {
  const world = await createRigidWorld({ useFloatingOrigin: true });
  const far = new Vector3(5e6, 0, 0);
  const [home, away] = [Vector3.Zero(), far].map((position) => world.addBody(world.box(), position));
  expect(worldRegionsOf(world.plugin)).toHaveLength(2);
  expect(findAround(world, Vector3.Zero(), 1)).toEqual(labels([home]));
  expect(findAround(world, far, 1)).toEqual(labels([away]));
});

test("a wobbling box reuses its Havok shapes, and dispose frees them", async () => {
  const { havok, plugin } = await createRigidWorld();
  const shapeCount = () => havok.HP_GetStatistics()[1][1];
  const before = havok.HP_GetStatistics()[1];
  const shapesBefore = shapeCount();
  const nearby = new NearbyBodies(plugin);
  for (let frame = 0; frame < 200; frame++) {
    nearby.find(new Vector3(frame, 0, 0), new Vector3(frame + 1, 1 + 0.05 * Math.sin(frame), 1), () => {});
  }
  expect(shapeCount() - shapesBefore).toBeOneOf([1, 2]);
  nearby.dispose();
  nearby.dispose();
  expect(havok.HP_GetStatistics()[1]).toEqual(before);
});

test("queries leave the rigid simulation exactly as it was", async () => {
  const tumble = async (queries: boolean) => {
    const world = await createRigidWorld({}, loadFreshHavok);
    world.addBody(world.box(20, 1, 20));
    const crates = pointsAround({ min: [-1, 1, -1], max: [1, 8, 1] }, 12, 0).map((point) =>
      world.addBody(world.box(), new Vector3(...point), PhysicsMotionType.DYNAMIC),
    );
    for (let frame = 0; frame < 120; frame++) {
      if (queries) {
        findAround(world, Vector3.Zero(), 5);
      }
      world.step();
    }
    return crates.map((crate) => crate.transformNode.position.asArray());
  };
  expect(await tumble(true)).toEqual(await tumble(false));
});

test("bounds that are not finite are refused", async () => {
  const world = await createRigidWorld();
  expect(() => findAround(world, new Vector3(NaN, 0, 0), 1)).toThrow(/must be finite/);
});
