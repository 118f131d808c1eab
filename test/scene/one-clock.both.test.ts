import { Scene } from "@babylonjs/core/scene";
import { SoftBody, SoftBodyPlugin, SoftShape } from "babylon-tlfea";
import { expect, onTestFinished, test, vi } from "vitest";
import { BACKEND, getEngine, getHavok } from "../support/engine";
import { createStage, G, vec } from "../support/stage";

test("a force on a rigid body lasts one step, however many frames that step waits", async () => {
  const stage = await createStage({ gravity: [0, 0, 0], delay: 0 });
  stage.softBox([1, 1, 1], [1, 1, 1]);
  const [steady, once] = [5, 10].map((x) => stage.rigidBall(1, { at: [x, 0, 0], mass: 2 }));
  const isCongested = vi.spyOn(stage.plugin.worldIn(stage.scene), "isCongested", "get");
  for (let frame = 0; frame < 16; frame++) {
    isCongested.mockReturnValue(frame % 8 > 2 && frame % 8 < 7);
    for (let half = 0; half < 2; half++) steady.applyForce(vec(0, 30, 0), steady.getObjectCenterWorld());
    steady.applyTorque(vec(0, 48, 0));
    if (frame === 5) once.applyForce(vec(0, 60, 0), once.getObjectCenterWorld());
    await stage.step();
  }
  expect(steady.getLinearVelocity().y).toBeCloseTo((60 / 2) * (8 / 60), 3);
  expect(steady.getAngularVelocity().y).toBeCloseTo((48 / (0.4 * 2)) * (8 / 60), 1);
  expect(once.getLinearVelocity().y).toBeCloseTo(60 / 2 / 60, 3);
});

test("one step of a second lands a body on the floor", async () => {
  const stage = await createStage();
  stage.floor();
  const box = stage.softBox([0.5, 0.5, 0.5], [1, 1, 1], { at: [0, 1.25, 0], material: { damping: 1 } });
  await stage.step(1);
  expect(Math.abs(box.transformNode.position.y - 0.25)).toBeLessThan(0.15);
  await expect(stage.step(1e9)).rejects.toThrow(/at most 600/);
});

test("a time step of zero pauses a fall, which then goes on", async () => {
  const scene = new Scene(await getEngine());
  onTestFinished(() => scene.dispose());
  const plugin = new SoftBodyPlugin(false, await getHavok(), { backend: BACKEND });
  scene.enablePhysics(vec(0, -G, 0), plugin);
  const shape = SoftShape.CreateBox({ cells: [1, 1, 1] });
  const body = new SoftBody(shape.createMesh("box", scene), { shape });
  await plugin.whenReadyAsync();
  for (let frame = 0; frame < 60; frame++) {
    plugin.setTimeStep(frame >= 20 && frame < 40 ? 0 : 1 / 60);
    plugin.executeStep(1 / 60, []);
    await plugin.worldIn(scene).whenLandedAsync();
  }
  await plugin.stepAsync(1 / 60);
  expect(body.transformNode.position.y).toBeCloseTo((-G * (41 / 60) ** 2) / 2, 2);
});

test.each([false, true])("gravity that is set at a place acts there (floating origin: %s)", async (floatingOrigin) => {
  const stage = await createStage({ floatingOrigin, floatingOriginWorldRadius: 100 });
  stage.plugin.setGravity(vec(0, 2, 0), vec(1000, 0, 0));
  const twins = [0, 1000].map((x) => ({
    soft: stage.softBox([1, 1, 1], [1, 1, 1], { at: [x, 0, 0] }),
    rigid: stage.rigidBall(0.5, { at: [x, 0, 5], mass: 1 }),
  }));
  await stage.run(0.5);
  for (const { soft, rigid } of twins) expect(soft.getLinearVelocity().y).toBeCloseTo(rigid.getLinearVelocity().y, 1);
  expect(twins[1].soft.getLinearVelocity().y).toBeCloseTo(1, 2);
  expect(twins[0].soft.getLinearVelocity().y).toBeCloseTo(floatingOrigin ? -G / 2 : 1, 2);
});
