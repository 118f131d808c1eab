import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { expect, test } from "vitest";
import { BACKEND } from "../support/engine";
import { createStage, vec } from "../support/stage";
import { expectBoxCaught, expectCratesOnBridge, expectStackCarried, type Pace } from "./carrying";

/** The software adapter is too slow for them all. */
const some = <Item>(items: Item[]) => (BACKEND === "gpu" ? items.slice(0, 1) : items);

test.each(some([6, 2, 3]))("a soft cube catches a box with reports %i frames late", expectBoxCaught);

test.each(
  some<Pace>([{ delay: 9 }, {}, { dt: 1 / 30 }, { dt: 1 / 20 }, { delay: 3 }, { delay: 6 }, { dt: 1 / 30, delay: 2 }]),
)("foam carries a stack, with %o", expectStackCarried);

test.each(some<Pace>([{ dt: 1 / 30 }, { dt: 1 / 40 }, { dt: 1 / 10 }, { delay: 3 }, { delay: 9 }]))(
  "a rope bridge carries crates, with %o",
  (pace) => expectCratesOnBridge(pace),
);

test.each(some([9, 3, 6]))("a collision keeps its momentum with reports %i frames late", async (delay) => {
  const stage = await createStage({ delay, gravity: [0, 0, 0] });
  const soft = stage.softBox([0.4, 0.4, 0.4], [2, 2, 2], { mass: 10, material: { youngModulus: 5e4 } });
  const box = stage.rigidBox([0.2, 0.2, 0.2], { at: [-0.8, 0.05, 0], mass: 20 });
  box.setLinearVelocity(vec(3, 0, 0));
  await stage.run(2);
  expect(soft.getLinearVelocity().x).toBeGreaterThan(2);
  const momentum = soft.getLinearVelocity().scale(10).add(box.getLinearVelocity().scale(20));
  expect(Vector3.Distance(momentum, vec(60, 0, 0))).toBeLessThan(0.6);
});

test.each(some([9, 3]))(
  "crates that a jelly runs into are not thrown about, with reports %i frames late",
  async (delay) => {
    const stage = await createStage({ delay });
    stage.floor();
    const crates = Array.from({ length: 6 }, (_, index) =>
      stage.rigidBox([0.3, 0.3, 0.3], { at: [0, 0.15 + 0.3 * (index >> 1), 0.31 * (index % 2)], mass: 3 }),
    );
    const jelly = stage.softBox([0.4, 0.4, 0.4], [2, 2, 2], {
      at: [-1, 0.7, 0.1],
      mass: 15,
      material: { youngModulus: 5e4 },
    });
    jelly.setLinearVelocity(vec(3, 0, 0));
    const fastest = () => Math.max(...crates.map((crate) => crate.getLinearVelocity().length()));
    const highest = () => Math.max(...crates.map(({ transformNode }) => transformNode.position.y));
    await stage.run((2 * delay) / 3, () => {
      expect(highest()).toBeLessThan(0.9);
      expect(fastest()).toBeLessThan(4);
    });
  },
);
