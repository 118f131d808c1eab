import { describe, expect, test } from "vitest";
import { BACKEND } from "../../support/engine";
import { carryAtSpeed } from "./carrying";
import { checkBounce, checkChain, checkKick, checkRest, checkTow } from "./checks";
import { swingOneLink, swingTwoLinks } from "./pendulums";
import { EVERY_DELAY, expectWithin } from "./rigs";

/** Prints what was measured, for the table in docs/joints.md. */
function measure(name: string, run: () => Promise<object>) {
  test(name, async ({ task }) => {
    const rounded = (_: string, value: unknown) => (typeof value === "number" ? Number(value.toPrecision(4)) : value);
    console.info(`${BACKEND}, ${task.fullTestName}: ${JSON.stringify(await run(), rounded)}`);
  });
}

measure("a stiff link swings with the rigid pendulum's period", async () => {
  const figures = await swingOneLink(5);
  expectWithin(figures.period, figures.rigidPeriod, 0.02);
  return figures;
});

measure("a double pendulum's joints stay shut for a minute", async () => {
  const figures = await swingTwoLinks(60);
  expect(figures.gap).toBeLessThan(1e-3);
  expect(figures.degrees).toBeLessThan(0.5);
  expect(figures.lastSpeed).toBeGreaterThan(0.2);
  return figures;
});

describe.each(EVERY_DELAY)("delay %s", (delay) => {
  for (const ratio of [0.01, 1, 100]) {
    // A software adapter is slow, so there each delay watches one weight for the whole half minute.
    const seconds = BACKEND === "cpu" || ratio === [100, 0.01, 1, 100, 100][EVERY_DELAY.indexOf(delay)] ? 30 : 0.5;
    measure(`a weight of ratio ${ratio} rests for ${seconds} s`, () => checkRest(ratio, delay, seconds));
  }
  measure("a weight bounces", () => checkBounce(delay, 3));
  measure("a pair is kicked", () => checkKick(delay, 2));
  measure("a chain swings", () => checkChain(delay, 5));
  for (const mass of [0.5, 60]) measure(`a box of ${mass} kg is towed`, () => checkTow(mass, delay, 0.5));
  measure("a body is carried at 20 m/s", async () => {
    const gap = Math.max(
      await carryAtSpeed("before physics", delay, 20),
      await carryAtSpeed("after physics", delay, 20),
    );
    expect(gap).toBeLessThan(0.01);
    return { gap };
  });
});
