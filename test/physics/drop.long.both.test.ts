import { Quaternion } from "@babylonjs/core/Maths/math.vector";
import { expect, test } from "vitest";
import { totalEnergy } from "../support/measures";
import { createStage } from "../support/stage";
import { expectDropToSettle } from "./drop";

test.each([1e4, 1e5, 1e6, 1e7, 1e8, 1e9].flatMap((modulus) => [0, 0.5].map((tilt) => [modulus, tilt])))(
  "a cube of E = %d, dropped at a tilt of %d, comes to rest",
  (modulus, tilt) => expectDropToSettle(modulus, 3, tilt, modulus < 1e5 ? 12 : 3),
);

test("a small, finely meshed body that falls ten node spacings a step gains no energy, and keeps its shape", async () => {
  const stage = await createStage();
  stage.floor();
  const rotation = Quaternion.FromEulerAngles(0.5, 0, 0.9);
  const body = stage.softBox([0.06, 0.004, 0.03], [10, 1, 5], { at: [0, 0.3, 0], rotation });
  const start = totalEnergy(await body.readAsync());
  await stage.run(1.2, async () => expect(totalEnergy(await body.readAsync())).toBeLessThan(1.001 * start));
  const { minJacobian, centerOfMass } = await body.readAsync();
  expect(minJacobian).toBeGreaterThan(0.5);
  expect(centerOfMass.y).toBeGreaterThan(0.001);
});
