import { expect, test } from "vitest";
import { creep, rollingRatio, slidingRatio } from "./friction";

test("with μ = 0.5 a block holds on 24°", async () => {
  expect(await creep(24, 2, 1)).toBeLessThan(1e-4);
});

test("static friction holds a block that dynamic friction would not", async () => {
  expect(await creep(24, 2, 0.5, { friction: 0.3, staticFriction: 0.7 })).toBeLessThan(1e-4);
});

test("with μ = 0.5 a block on 35° accelerates at g·(sin θ − μ cos θ)", async () => {
  expect(Math.abs((await slidingRatio(2)) - 1)).toBeLessThan(0.05);
});

test("a stiff ball rolls at 5/7·g·sin θ", async () => {
  expect(Math.abs((await rollingRatio()) - 1)).toBeLessThan(0.05);
});
