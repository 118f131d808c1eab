import { Quaternion } from "@babylonjs/core/Maths/math.vector";
import { PhysicsMotionType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { expect, test, vi } from "vitest";
import type { ColliderPair } from "../../plugin/solver/step";
import { createStage, vec } from "../support/stage";

/** A cube of 0.4 m at the origin, with no gravity. `step` returns the colliders of a step, over all its substeps. */
async function createTarget() {
  const stage = await createStage({ gravity: [0, 0, 0] });
  stage.softBox([0.4, 0.4, 0.4], [1, 1, 1]);
  await stage.step();
  const solve = vi.spyOn(stage.plugin.worldIn(stage.scene).backend, "step");
  const step = async (dt: number) => {
    solve.mockClear();
    await stage.step(dt);
    const substeps = solve.mock.calls.map(([{ islands }]) => islands[0].softs[0].pairs as ColliderPair[]);
    return substeps[0].map(({ position }, index) => ({
      position,
      travel: [0, 1, 2].map((axis) => substeps.reduce((sum, pairs) => sum + pairs[index].travel[axis], 0)),
      turn: [0, 1, 2].map((axis) => substeps.reduce((sum, pairs) => sum + pairs[index].turn[axis], 0)),
    }));
  };
  const shoot = (x: number, y = 0) => {
    const bullet = stage.rigidBall(0.02, { mass: 0.05, at: [x, y, 0] });
    bullet.setLinearVelocity(vec(190, 0, 0));
    return bullet;
  };
  return { stage, step, shoot };
}

test.each([1 / 240, 1 / 60, 0.1])("a bullet is paired with a body that it crosses in a step of %f s", async (dt) => {
  for (const earlierSteps of [0, 2]) {
    const { step, shoot } = await createTarget();
    shoot(-190 * dt * (earlierSteps + 0.5));
    shoot(-190 * dt * (earlierSteps + 0.5), 1);
    for (let count = 0; count < earlierSteps; count++) expect(await step(dt)).toHaveLength(0);
    const pairs = await step(dt);
    expect(pairs).toHaveLength(1);
    expect(pairs[0].position[0]).toBeCloseTo(-95 * dt, 3);
    expect(pairs[0].travel[0]).toBeCloseTo(190 * dt, 3);
  }
});

test("so is one that a wall behind the body stops within the step", async () => {
  const { stage, step, shoot } = await createTarget();
  stage.rigidBox([1, 4, 4], { at: [1.5, 0, 0] });
  shoot(-1);
  const [pair] = await step(1 / 60);
  expect(pair.position[0]).toBeCloseTo(-1, 3);
  expect(pair.travel[0]).toBeGreaterThan(1.5);
});

test("so is one that is made as another is disposed", async () => {
  const { step, shoot } = await createTarget();
  const spent = shoot(5);
  await step(1 / 60);
  spent.dispose();
  shoot(-1);
  expect(await step(1 / 60)).toHaveLength(1);
});

test("a teleported bullet's path begins where it was put", async () => {
  const { step, shoot } = await createTarget();
  const bullet = shoot(-10);
  await step(1 / 60);
  bullet.disablePreStep = false;
  bullet.transformNode.position.x = 1;
  expect(await step(1 / 60)).toHaveLength(0);
  bullet.transformNode.position.x = -1;
  const [pair] = await step(1 / 60);
  expect(pair.position[0]).toBeCloseTo(-1, 3);
});

test("a blade is paired with a body that it swings through, and not with one beside its plane", async () => {
  for (const height of [0, 0.8]) {
    const { stage, step } = await createTarget();
    const rotation = Quaternion.RotationAxis(vec(0, 1, 0), -0.5);
    const blade = stage.rigidBox([6, 0.02, 0.02], {
      motion: PhysicsMotionType.ANIMATED,
      at: [-2, height, 0],
      rotation,
    });
    blade.setAngularVelocity(vec(0, 20, 0));
    expect(await step(0.05)).toHaveLength(height === 0 ? 1 : 0);
  }
});

test("a body that spins by over half a turn in a step is seen to go the way that it spins", async () => {
  const { stage, step } = await createTarget();
  stage.rigidBall(0.1, { at: [0.32, 0, 0], mass: 1 }).setAngularVelocity(vec(0, 0, 80));
  await step(0.05);
  const [pair] = await step(0.05);
  expect(pair.turn[2]).toBeCloseTo(80 * 0.05, 1);
});
