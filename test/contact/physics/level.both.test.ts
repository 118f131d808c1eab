import { Matrix, Quaternion } from "@babylonjs/core/Maths/math.vector";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import "@babylonjs/core/Meshes/thinInstanceMesh";
import { PhysicsMotionType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import { PhysicsShapeBox, PhysicsShapeMesh } from "@babylonjs/core/Physics/v2/physicsShape";
import { SoftShape, type SoftBody } from "babylon-tlfea";
import { describe, expect, test } from "vitest";
import { boxSurface, lowestOf } from "../../support/measures";
import { createStage, vec, type Stage, type Triple } from "../../support/stage";
import { COLLIDERS } from "./colliders";

const CUBE: Triple = [0.3, 0.3, 0.3];
const MATERIAL = { youngModulus: 1e5, damping: 0.6 };

/** A flattened ball's centre of mass, in which corner nodes weigh less than nothing, can read below all of its nodes. */
async function lowestNodeOf(body: SoftBody) {
  const { positions } = body.shape!.mesh;
  const nodes = Array.from({ length: positions.length / 3 }, (_, node) =>
    vec(...positions.subarray(3 * node, 3 * node + 3)),
  );
  return lowestOf(await body.readAsync(), nodes);
}

test.each(Object.keys(COLLIDERS))("a body rests on a %s, sunk by under a hundredth of its size", async (name) => {
  const stage = await createStage();
  const [create, heightAt] = COLLIDERS[name];
  stage.rigid(create(stage.scene));
  const body = stage.softBox(CUBE, [2, 1, 2], { at: [0, 0.17, 0], material: MATERIAL });
  await stage.run(0.5);
  const snapshot = await body.readAsync();
  const gaps = boxSurface(CUBE, 8)
    .map((point) => snapshot.positionAt(point))
    .map(({ x, y, z }) => y - heightAt(x, z));
  expect(Math.abs(Math.min(...gaps))).toBeLessThan(0.003);
});

test("a body rests on one thin instance among several", async () => {
  const stage = await createStage();
  const mesh = CreateBox("tiles", { size: 1 }, stage.scene);
  mesh.thinInstanceSetBuffer(
    "matrix",
    Float32Array.from([-3, 0, 3].flatMap((x) => [...Matrix.Translation(x, x - 0.5, 0).asArray()])),
  );
  new PhysicsBody(mesh, PhysicsMotionType.STATIC, false, stage.scene).shape = new PhysicsShapeBox(
    vec(),
    Quaternion.Identity(),
    vec(1, 1, 1),
    stage.scene,
  );
  const body = stage.softBox(CUBE, [1, 1, 1], { at: [3, 3.16, 0], material: MATERIAL });
  await stage.run(0.4);
  expect(lowestOf(await body.readAsync(), boxSurface(CUBE))).toBeCloseTo(3, 2);
});

test("a body slides over the seam between two tiles without catching", async () => {
  const stage = await createStage();
  for (const x of [-1, 1]) stage.rigidBox([2, 1, 2], { at: [x, -0.5, 0], material: { friction: 0 } });
  const body = stage.softBox(CUBE, [1, 1, 1], { at: [-0.3, 0.15, 0], material: MATERIAL });
  body.setLinearVelocity(vec(1));
  await stage.run(0.6);
  expect(body.getLinearVelocity().x).toBeCloseTo(1, 1);
});

test("a body stays in the corner of a room that is one mesh", async () => {
  const stage = await createStage({ gravity: [-10, -10, -10] });
  stage.rigid(new PhysicsShapeMesh(CreateBox("room", { size: 2 }, stage.scene), stage.scene), {
    at: [1, 1, 1],
    material: { friction: 0 },
  });
  const body = stage.softBox(CUBE, [1, 1, 1], { at: [0.5, 0.5, 0.5], material: { youngModulus: 1e6, damping: 0.5 } });
  await stage.run(0.7);
  expect((await body.readAsync()).centerOfMass.subtract(vec(0.15, 0.15, 0.15)).length()).toBeLessThan(0.005);
});

describe.each([undefined, 3])("with reports %s frames late, a 0.3 m ball at 30 m/s", (delay) => {
  test.each<[string, (stage: Stage) => unknown]>([
    ["2 cm wall", (stage) => stage.rigidBox([4, 0.02, 4], { at: [0, -0.01, 0] })],
    ["triangle-mesh floor", (stage) => stage.rigid(COLLIDERS.mesh[0](stage.scene))],
  ])("does not cross a %s", async (_, build) => {
    const stage = await createStage({ delay });
    build(stage);
    const ball = stage.soft(SoftShape.CreateSphere({ diameter: 0.3, resolution: 1 }), { at: [0.1, 1.401, 0.05] });
    ball.setLinearVelocity(vec(0, -30, 0));
    await stage.run(0.25, async () => expect(await lowestNodeOf(ball)).toBeGreaterThan(-0.02 * 0.3));
    expect((await ball.readAsync()).linearMomentum.y).toBeGreaterThan(-ball.mass);
  });
});

test.each([24, 27, 33, 40])(
  "the far side of a ball that a 2 cm wall flattens at %d m/s stays in front",
  async (speed) => {
    const stage = await createStage();
    stage.rigidBox([4, 0.02, 4], { at: [0, -0.01, 0] });
    const ball = stage.soft(SoftShape.CreateSphere({ diameter: 0.3, resolution: 1 }), { at: [0.1, 0.5, 0.05] });
    ball.setLinearVelocity(vec(0, -speed, 0));
    await stage.run(0.05, async () => expect(await lowestNodeOf(ball)).toBeGreaterThan(-0.02 * 0.3), 1 / 240);
  },
);

test("a body made inside the floor or another body comes out gently", async () => {
  const stage = await createStage({ gravity: [0, 0, 0] });
  stage.floor();
  const sunk = stage.softBox(CUBE, [2, 2, 2], { at: [0, 0.05, 0], material: MATERIAL });
  const pair = [2, 2.18].map((x) => stage.softBox(CUBE, [2, 2, 2], { at: [x, 1, 0.02 * x], material: MATERIAL }));
  await stage.run(0.8, () =>
    [sunk, ...pair].forEach((body) => expect(body.getLinearVelocity().length()).toBeLessThan(0.6)),
  );
  expect(lowestOf(await sunk.readAsync(), boxSurface(CUBE))).toBeGreaterThan(-0.003);
  expect(pair[1].transformNode.position.x - pair[0].transformNode.position.x).toBeGreaterThan(0.297);
});
