import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder";
import { PhysicsShapeMesh } from "@babylonjs/core/Physics/v2/physicsShape";
import { SoftMaterial, SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import { createStage, vec, type Stage, type Triple } from "../../support/stage";

const CUBE = SoftShape.CreateBox({ size: 0.5, cells: [2, 2, 2] });
const BALL = SoftShape.CreateSphere({ diameter: 0.5, resolution: 1 });
const jelly = (stage: Stage, at: Triple, shape = CUBE) =>
  stage.soft(shape, { at, material: SoftMaterial.Jelly({ damping: 0.5 }) });

test.each([0.24, 0.1, 0])(
  "a cube that is made at a height of %d in a floor of no thickness comes out on top",
  async (y) => {
    const stage = await createStage();
    stage.rigid(new PhysicsShapeMesh(CreateGround("ground", { width: 4, height: 4 }, stage.scene), stage.scene));
    const body = jelly(stage, [0, y, 0]);
    await stage.run(0.8, () => expect(body.getLinearVelocity().y).toBeLessThan(0.6));
    expect((await body.readAsync()).centerOfMass.y).toBeCloseTo(0.24, 1);
  },
);

test.each([0.1, -0.03])(
  "a cube that is teleported %d m past the middle of a wall leaves by the nearer side",
  async (x) => {
    const stage = await createStage();
    stage.floor();
    stage.rigidBox([0.1, 4, 4]);
    const body = jelly(stage, [2, 0.25, 0]);
    await stage.step();
    body.transformNode.position.set(x, 0.25, 0);
    await stage.run(0.8);
    const { centerOfMass } = await body.readAsync();
    expect(centerOfMass.subtract(vec(Math.sign(x) * 0.3, 0.24)).length()).toBeLessThan(0.03);
  },
);

test.each([
  ["cubes", 0, CUBE],
  ["cubes", 0.2, CUBE],
  ["balls", 0.1, BALL],
])("two %s that are made %d m apart part gently", async (_, x, shape) => {
  const stage = await createStage({ gravity: [0, 0, 0] });
  const bodies = [0, x].map((at) => jelly(stage, [at, 0, 0], shape));
  await stage.run(1.2, () => bodies.forEach((body) => expect(body.getLinearVelocity().length()).toBeLessThan(0.3)));
  const [first, second] = await Promise.all(bodies.map(async (body) => (await body.readAsync()).centerOfMass));
  expect(second.subtract(first).length()).toBeGreaterThan(0.47);
  expect(second.subtract(first).length()).toBeLessThan(0.65);
});

test("a body that is pinned in a wall stays where it is", async () => {
  const stage = await createStage({ gravity: [0, 0, 0] });
  stage.rigidBox([0.02, 4, 4]);
  const body = jelly(stage, [0, 0, 0]);
  body.pin(({ y }) => y > 0.24);
  await stage.run(0.2);
  expect((await body.readAsync()).positionAt(vec(0, 0.25)).subtract(vec(0, 0.25)).length()).toBeLessThan(1e-5);
});
