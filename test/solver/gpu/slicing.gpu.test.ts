import { expect, onTestFinished, test } from "vitest";
import { slicing } from "../../../plugin/solver/gpu/slicing";
import { createStage, vec } from "../../support/stage";

/** Two boxes land on each other, and a third, which is soon solved, stands beside them. */
async function land() {
  const stage = await createStage({ quality: "fast" });
  stage.floor();
  const bodies = [vec(0, 0.16), vec(0.05, 0.48), vec(2, 0.15)].map((at) =>
    stage.softBox([0.3, 0.3, 0.3], [1, 1, 1], { at: at.asArray() }),
  );
  bodies[1].setLinearVelocity(vec(0, -2));
  let longest = 0;
  await stage.run(0.1, () => (longest = Math.max(longest, stage.plugin.stats.linearIterations)));
  const places = await Promise.all(
    bodies.map(async (body) => (await body.readAsync()).positionAt(vec(0.15)).asArray()),
  );
  return { places, longest, dispatches: stage.plugin.stats.dispatches };
}

test("solves that pause every few iterations give the same result to the bit", async () => {
  const whole = await land();
  const { mostWork } = slicing;
  onTestFinished(() => void (slicing.mostWork = mostWork));
  slicing.mostWork = 1;
  const sliced = await land();
  expect([whole.dispatches, sliced.dispatches]).toEqual([4, 123]);
  expect(whole.longest).toBeGreaterThan(20);
  expect(sliced.places).toEqual(whole.places);
});
