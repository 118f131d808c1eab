import { SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import { relativeError } from "../../support/measures";
import { createStage, vec } from "../../support/stage";
import { checkDrape, checkRopeSwing, CLOTH } from "./scenes";

const rod = () => SoftShape.CreateBeam({ path: [vec(-0.5), vec(0.5)], radius: 0.02, segments: 4 });

test("a sheet of 4×4 cells drapes over a ball", () => checkDrape(4, 1));
test("a rope swings a weight of a hundred times its mass", () => checkRopeSwing(1e9, 3.2));

test("a sheet that wraps round a free ball hands it the momentum that it loses", async () => {
  const stage = await createStage({ gravity: [0, 0, 0] });
  const ball = stage.rigidBall(0.25, { mass: 2 });
  const shape = SoftShape.CreateShell({ cells: [2, 2], thickness: 0.004 });
  const body = stage.soft(shape, { mass: 1, at: [0, 0.27, 0], material: CLOTH });
  body.setLinearVelocity(vec(0, -2));
  await stage.run(0.4);
  const given = -2 * ball.getLinearVelocity().y;
  // No less than if they had stuck together.
  expect(given).toBeGreaterThan(4 / 3);
  expect(relativeError(given, 2 + (await body.readAsync()).linearMomentum.y)).toBeLessThan(0.01);
});

test("a sheet that is held at its rim catches a Havok ball", async () => {
  const stage = await createStage();
  const body = stage.soft(SoftShape.CreateShell({ cells: [3, 3], thickness: 0.005 }), {
    material: { ...CLOTH, youngModulus: 1e7 },
  });
  body.pin((point) => Math.max(Math.abs(point.x), Math.abs(point.z)) > 0.499);
  const ball = stage.rigidBall(0.1, { at: [0, 0.3, 0], mass: 10 });
  await stage.run(1, () => expect(ball.transformNode.position.y).toBeGreaterThan(-0.05));
  const gap = ball.transformNode.position.y - 0.1 - (await body.readAsync()).positionAt(vec()).y;
  expect(gap).toBeGreaterThan(-0.003);
});

test("two ropes carry a Havok crate", async () => {
  const stage = await createStage();
  const shape = SoftShape.CreateBeam({ path: [vec(-1), vec(1)], radius: 0.015, segments: 8 });
  const ropes = [-0.15, 0.15].map((z) =>
    stage.soft(shape, { at: [0, 0, z], material: { youngModulus: 1e8, damping: 0.9 } }),
  );
  for (const rope of ropes) rope.pin((point) => Math.abs(point.x) > 0.999);
  const crate = stage.rigidBox([0.5, 0.2, 0.5], { at: [0, 0.15, 0], mass: 30 });
  await stage.run(1.2);
  const rope = (await ropes[0].readAsync()).positionAt(vec(0.25));
  expect(Math.abs(crate.transformNode.position.y - 0.1 - 0.015 - rope.y)).toBeLessThan(0.01);
  expect(crate.getLinearVelocity().length()).toBeLessThan(0.1);
});

test("a rod lies across two others", async () => {
  const stage = await createStage();
  const material = { youngModulus: 1e9, damping: 0.3 };
  const across = SoftShape.CreateBeam({ path: [vec(0, 0, -0.44), vec(0, 0, 0.56)], radius: 0.02, segments: 4 });
  for (const x of [-0.31, 0.31]) stage.soft(across, { at: [x, 0, 0], material }).pin(() => true);
  const upper = stage.soft(rod(), { at: [0, 0.08, 0], material });
  await stage.run(0.5);
  expect(Math.abs(upper.transformNode.position.y - 0.04)).toBeLessThan(0.004);
});
