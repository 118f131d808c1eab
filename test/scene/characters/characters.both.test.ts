import { expect, test } from "vitest";
import { createStage, G, vec } from "../../support/stage";
import { FOAM, pushBox, rideRaft, sprintAtSlime, standOnMattress } from "./cases";
import { createPlayer } from "./player";

test("a controller sinks into a mattress as a rigid capsule does, and can jump off it", async () => {
  const { player } = await standOnMattress({ style: "eased" });
  const start = player.feet.y;
  player.jump = 4;
  const top = Math.max(...(await player.run(0.5)).map(({ y }) => y));
  expect(Math.abs((top - start) / (4 ** 2 / (2 * G)) - 1)).toBeLessThan(0.15);
  expect(player.isSupported).toBe(false);
});

test("a pinned slime stops a sprint", () => sprintAtSlime({}));

test("a controller pushes a light body away, and not a heavy one", async () => {
  expect(await pushBox({}, 5)).toBeGreaterThan(1.8);
  expect(await pushBox({}, 1000)).toBeLessThan(0.05);
});

test("a controller is carried by what it stands on", () => rideRaft({}));

test.each(["its own", "the body's"])("a controller passes through a body that %s masks leave out", async (whose) => {
  const stage = await createStage();
  stage.floor();
  const box = stage.softBox([1, 1, 1], [1, 1, 1], { at: [1, 0.5, 0], material: FOAM });
  const player = createPlayer(stage, [0, 0.05, 0]);
  box.filterMembershipMask = player.controller.shape.filterMembershipMask = 2;
  (whose === "its own" ? player.controller.shape : box).filterCollideMask = ~2;
  player.speed = 4;
  await player.run(0.5);
  expect(player.feet.subtract(vec(2, 0.05, 0)).length()).toBeLessThan(0.01);
  expect(Math.abs(box.transformNode.position.x - 1)).toBeLessThan(1e-3);
});
