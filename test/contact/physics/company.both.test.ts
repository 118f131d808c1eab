import { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import { SoftMaterial, SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import { BACKEND } from "../../support/engine";
import { relativeError } from "../../support/measures";
import { createStage, vec } from "../../support/stage";
import { COMPANY, CUSHIONS, reboundOf } from "./company";

const RATES = BACKEND === "gpu" ? [30] : [30, 60, 144];

test.each(Object.entries(COMPANY).slice(1))("a ball bounces as high %s as alone, at every rate", async (_, build) => {
  const alone = await reboundOf(COMPANY.alone, 240);
  for (const rate of RATES) expect(relativeError(await reboundOf(build, rate), alone), `${rate} Hz`).toBeLessThan(0.1);
});

test.each(Object.entries(CUSHIONS))("a Havok ball bounces alike off %s at every rate", async (_, build) => {
  const finest = await reboundOf(build, 240);
  expect(finest).toBeGreaterThan(0.2);
  for (const rate of RATES) expect(relativeError(await reboundOf(build, rate), finest), `${rate} Hz`).toBeLessThan(0.1);
});

test("and when reports are two frames late", async () => {
  const build = CUSHIONS["a pinned block"];
  expect(relativeError(await reboundOf(build, 60, { delay: 2 }), await reboundOf(build, 240))).toBeLessThan(0.1);
});

test("a bat on a moving pin sends a ball off alike at every rate, and ends where it was led", async () => {
  const hit = async (rate: number) => {
    const stage = await createStage({ gravity: [0, 0, 0] });
    const material = SoftMaterial.Rubber();
    const ball = stage.soft(SoftShape.CreateSphere({ diameter: 0.6, resolution: 1 }), { at: [0.8, 0, 0], material });
    const bat = stage.softBox([0.2, 0.6, 0.6], [1, 1, 1], { material });
    const hand = new TransformNode("hand", stage.scene);
    bat.attach(hand, ({ x }) => x < -0.09);
    await stage.step(1 / rate);
    for (let frame = 1; frame <= 0.3 * rate; frame++) {
      hand.position.x = (4 * frame) / rate;
      await stage.step(1 / rate);
    }
    expect((await bat.readAsync()).positionAt(vec(-0.1)).x).toBeCloseTo(hand.position.x - 0.1, 5);
    return ball.getLinearVelocity().x;
  };
  const finest = await hit(240);
  expect(finest).toBeGreaterThan(1.5 * 4);
  for (const rate of RATES) expect(relativeError(await hit(rate), finest), `${rate} Hz`).toBeLessThan(0.05);
});
