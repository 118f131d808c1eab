import { expect, test } from "vitest";
import { createStage, vec } from "../support/stage";
import { expectBoxCaught } from "./carrying";

test("a soft cube catches a box although reports are nine frames late", () => expectBoxCaught(9));

test.each([1, 9])("a jelly stops a bullet whose copy flies on for %i frames", async (delay) => {
  const stage = await createStage({ gravity: [0, 0, 0], delay });
  const jelly = stage.softBox([0.4, 0.8, 0.8], [2, 3, 3], { mass: 20, material: { youngModulus: 5e4 } });
  await stage.run(0.1);
  const bullet = stage.rigidBall(0.02, { mass: 0.05, at: [-1.2, 0.03, 0.02] });
  bullet.setLinearVelocity(vec(190, 0, 0));
  await stage.run(0.35);
  expect(bullet.transformNode.position.x).toBeLessThan(0);
  const momentum = 20 * jelly.getLinearVelocity().x + 0.05 * bullet.getLinearVelocity().x;
  expect(momentum / (0.05 * 190)).toBeCloseTo(1, 1);
});
