import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector";
import { SoftMaterial, SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import { BACKEND } from "../support/engine";
import { createStage, vec, type Stage } from "../support/stage";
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

/** The highest that a tilted Havok box gets after it has been dropped from 1.5 m and more, with late reports. */
async function highestAfterDrop(build: (stage: Stage) => void, mass: number, tilt: number, delay: number) {
  const stage = await createStage({ delay });
  stage.floor();
  build(stage);
  const rotation = Quaternion.FromEulerAngles(tilt, 0, 2 * tilt);
  const { position } = stage.rigidBox([0.3, 0.3, 0.3], { at: [0, 1.5 + tilt, 0], mass, rotation }).transformNode;
  let highest = 0;
  await stage.run(2.4, (time) => (highest = time > 0.6 ? Math.max(highest, position.y) : 0));
  stage.scene.dispose();
  return highest;
}

const TILTS = some([0.1, 0, 0.02, 0.04, 0.07, 0.13, 0.17, 0.2]);

test.each(some([6, 3]))("a light box that tumbles off a soft block is not flung, %i frames late", async (delay) => {
  const block = (stage: Stage) =>
    stage.softBox([1, 0.5, 1], [2, 1, 2], { at: [0, 0.25, 0], material: SoftMaterial.Rubber() });
  for (const tilt of TILTS) expect(await highestAfterDrop(block, 0.5, tilt, delay)).toBeLessThan(1.5 + tilt);
});

test("a trampoline catches a box before Havok's floor does, with reports 6 frames late", async () => {
  const shape = SoftShape.CreateShell({ width: 1.5, depth: 1.5, thickness: 0.005, cells: [3, 3] });
  const trampoline = (stage: Stage) =>
    stage
      .soft(shape, { at: [0, 0.5, 0], material: { youngModulus: 1e7, damping: 0.1 } })
      .pin(({ x, z }) => Math.max(Math.abs(x), Math.abs(z)) > 0.74);
  for (const tilt of TILTS) expect(await highestAfterDrop(trampoline, 10, tilt, 6)).toBeLessThan(1.5 + tilt);
});
