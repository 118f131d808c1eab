import { expect, test } from "vitest";
import { BACKEND } from "../../support/engine";
import { relativeError } from "../../support/measures";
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
