import { describe, expect, test } from "vitest";
import { BACKEND } from "../support/engine";
import { seededRandom, totalEnergy } from "../support/measures";
import { createStage, vec } from "../support/stage";

const random = seededRandom(5);
const CLOCKS: Record<string, (frame: number) => number> = {
  "jumping between 2 and 100 ms": () => 0.002 + 0.098 * random() ** 3,
  "flipping between a time scale of 0.1 and 1": (frame) => ((frame >> 2) % 2 ? 1 / 600 : 1 / 60),
  "with a 2 s stall": (frame) => (frame === 20 ? 2 : 1 / 60),
  "at 30 Hz": () => 1 / 30,
  "at 144 Hz": () => 1 / 144,
};

describe.each(Object.entries(CLOCKS))("with frames %s", (_, clock) => {
  test("nothing gains energy or flickers, and soft and rigid bodies keep one clock", async () => {
    const stage = await createStage({ delay: "varying" });
    stage.floor();
    const beam = stage.softBox([1, 0.1, 0.1], [4, 1, 1], { at: [0, 2, 0], material: { youngModulus: 1e7 } });
    beam.pin((point) => point.x < -0.499);
    const resting = stage.softBox([0.3, 0.3, 0.3], [1, 1, 1], {
      at: [3, 0.15, 0],
      material: { youngModulus: 1e7, damping: 0.3 },
    });
    const flyer = stage.softBox([0.3, 0.3, 0.3], [1, 1, 1], { at: [0, 5, 3] });
    const twin = stage.rigidBall(0.1, { at: [0, 5, 6], mass: 1 });
    flyer.gravityFactor = 0;
    twin.setGravityFactor(0);
    for (const body of [flyer, twin]) body.setLinearVelocity(vec(2));
    const start = totalEnergy(await beam.readAsync());
    for (let frame = 0; frame < 48; frame++) {
      await stage.step(clock(frame));
      // The beam trades about 3 J between its forms of energy.
      expect(totalEnergy(await beam.readAsync())).toBeLessThan(start + 0.05);
      expect(Math.abs(resting.transformNode.position.y - 0.15)).toBeLessThan(0.003);
      expect(Math.abs(flyer.transformNode.position.x - twin.transformNode.position.x)).toBeLessThan(1e-3);
    }
  });
});

test("substeps, a fixed step and a pause are Babylon's own", async () => {
  const { scene, plugin, softBox, rigidBall } = await createStage({ gravity: [0, 0, 0] });
  const [body, twin] = [softBox([0.3, 0.3, 0.3], [1, 1, 1]), rigidBall(0.1, { at: [0, 3, 0], mass: 1 })];
  for (const mover of [body, twin]) mover.setLinearVelocity(vec(1));
  await plugin.whenReadyAsync();
  scene.useConstantAnimationDeltaTime = true;
  const frames = async (count: number) => {
    for (; count > 0; count--) {
      scene.animate();
      await plugin.worldIn(scene).whenLandedAsync();
    }
    expect((await body.readAsync()).centerOfMass.x).toBeCloseTo(twin.transformNode.position.x, 4);
    return twin.transformNode.position.x;
  };
  scene.getPhysicsEngine()!.setSubTimeStep(3);
  const moved = await frames(5);
  expect(moved).toBeCloseTo(0.078, 4);
  scene.physicsEnabled = false;
  expect(await frames(3)).toBe(moved);
});

test("physics waits for a device that is behind, rigid bodies too, and never for the CPU", async () => {
  const { scene, plugin, softBox, rigidBall } = await createStage({ gravity: [0, 0, 0] });
  const [body, twin] = [softBox([0.3, 0.3, 0.3], [1, 1, 1]), rigidBall(0.1, { at: [0, 3, 0], mass: 1 })];
  for (const mover of [body, twin]) mover.setLinearVelocity(vec(1));
  await plugin.whenReadyAsync();
  const dt = 0.02;
  // The GPU may fall 0.15 s behind, which the eighth step passes.
  const stepsTaken = BACKEND === "gpu" ? 8 : 50;
  for (const bursts of [1, 2]) {
    // No report can arrive while this loop holds the thread.
    for (let frame = 0; frame < 50; frame++) scene.getPhysicsEngine()!._step(dt);
    expect(twin.transformNode.position.x).toBeCloseTo(bursts * stepsTaken * dt, 4);
    expect((await body.readAsync()).centerOfMass.x).toBeCloseTo(bursts * stepsTaken * dt, 4);
    await plugin.worldIn(scene).whenLandedAsync();
  }
});
