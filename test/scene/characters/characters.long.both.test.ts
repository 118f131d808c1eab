import { SoftShape } from "babylon-tlfea";
import { describe, expect, test } from "vitest";
import { BACKEND } from "../../support/engine";
import { createStage, vec } from "../../support/stage";
import { FOAM, pushBox, rideRaft, sprintAtSlime, standOnMattress, type Play } from "./cases";
import { createPlayer, HEIGHT, RADIUS, spread } from "./player";

const LATE: Play[] = [{ delay: 3, style: "eased" }];
const PLAYS: Play[] = [
  ...LATE,
  { delay: 1 },
  { delay: "varying" },
  { dt: 1 / 30 },
  { dt: 1 / 144 },
  { backend: "worker" },
];

describe.each(BACKEND === "gpu" ? LATE : PLAYS)("with %o", (play) => {
  test("a controller stands on a mattress", () => standOnMattress(play).then(() => {}));
  test("a slime stops it", () => sprintAtSlime(play));
  test("a light slime stops it at 20 m/s", () => sprintAtSlime(play, 20, 200));
  test("it is carried", () => rideRaft(play));
  test("it pushes only a light body", async () => {
    expect(await pushBox(play, 5)).toBeGreaterThan(1.5);
    expect(await pushBox(play, 1000)).toBeLessThan(0.05);
  });
});

test.each([1.5e4, 2e5])(
  "it sinks as a capsule does at %d Pa",
  async (modulus) => void (await standOnMattress({}, modulus)),
);

test("characterStrength says how heavy a body it can push", async () => {
  expect(await pushBox({}, 300)).toBeLessThan(0.1);
  expect(await pushBox({}, 300, 3000)).toBeGreaterThan(0.4);
});

test("a mattress sleeps under it, wakes when it walks, and drops it when disposed", async () => {
  const stage = await createStage({ sleeping: true });
  stage.floor();
  const mattress = stage.softBox([2, 0.4, 1.2], [4, 1, 3], {
    at: [0, 0.2, 0],
    material: FOAM,
  });
  const player = createPlayer(stage, [0, 0.42, 0]);
  await player.run(5);
  expect(mattress.isSleeping).toBe(true);
  expect(spread((await player.run(0.5)).map(({ y }) => y))).toBeLessThan(1e-4);
  player.speed = 1;
  for (let step = 0; step < 30; step++) {
    await player.run(1 / 60);
    expect(player.isSupported).toBe(true);
  }
  expect(player.feet.x).toBeCloseTo(0.5, 1);
  player.speed = 0;
  await player.run(4);
  mattress.dispose();
  await player.run(0.6);
  expect(player.feet.y).toBeLessThan(0.16);
});

test("a trampoline throws it back, no higher than it fell from", async () => {
  const stage = await createStage();
  const shape = SoftShape.CreateShell({ width: 2.4, depth: 2.4, thickness: 0.01, cells: [4, 4] });
  const sheet = stage.soft(shape, { material: { youngModulus: 3e6, damping: 0.02 } });
  sheet.pin(({ x, z }) => Math.max(Math.abs(x), Math.abs(z)) > 1.19, { hinge: true });
  const heights = (await createPlayer(stage, [0.1, 1, 0.1]).run(1.3)).map(({ y }) => y);
  const rebound = Math.max(...heights.slice(heights.indexOf(Math.min(...heights))));
  expect(rebound).toBeGreaterThan(0.2);
  expect(rebound).toBeLessThan(1);
});

test("a heavy body does not press it through a wall", async () => {
  const stage = await createStage();
  stage.floor({ friction: 0 });
  stage.rigidBox([0.1, 4, 4], { at: [-0.5, 2, 0] });
  const box = stage.softBox([1, 1.4, 1], [2, 2, 2], { at: [1.2, 0.7, 0], material: { youngModulus: 1e5 } });
  box.setLinearVelocity(vec(-4, 0, 0));
  const path = await createPlayer(stage, [0, 0.05, 0]).run(1);
  expect(Math.min(...path.map(({ x }) => x))).toBeGreaterThan(-0.45 + RADIUS);
  expect(box.transformNode.position.x).toBeGreaterThan(0.3);
});

test("setPosition takes it across a body without touching that", async () => {
  const stage = await createStage({ gravity: [0, 0, 0] });
  stage.floor();
  const box = stage.softBox([0.5, 0.5, 0.5], [1, 1, 1], { at: [0.6, 1, 0] });
  const player = createPlayer(stage, [0, 0.05, 0]);
  await player.run(0.1);
  player.controller.setPosition(vec(1.2, 0.05 + HEIGHT / 2, 0));
  await player.run(0.1);
  expect(player.feet.x).toBeCloseTo(1.2, 5);
  expect(box.getLinearVelocity().length()).toBeLessThan(1e-6);
});

test("moveWithCollisions is stopped too", async () => {
  const stage = await createStage();
  stage.floor();
  stage.softBox([1, 1.5, 1], [2, 2, 2], { at: [1.5, 0.75, 0], material: { youngModulus: 2e5 } });
  const { controller } = createPlayer(stage, [0, 0.05, 0]);
  stage.scene.deltaTime = 1000 / 60;
  await stage.run(1.5, () => controller.moveWithCollisions(vec(0.05, -0.02, 0)));
  expect(controller.getPosition().x).toBeCloseTo(1 - RADIUS, 0.7);
});
