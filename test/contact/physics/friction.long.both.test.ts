import { describe, expect, test } from "vitest";
import { creep, rollingRatio, slidingRatio } from "./friction";

describe.each([
  [1, undefined],
  [2, 3],
  [4, undefined],
])("with %d cells to a side and reports %s frames late", (cells, delay) => {
  test("a block on 24° creeps by under 1 mm in 10 s", async () => {
    expect(await creep(24, cells, 10, undefined, { delay })).toBeLessThan(1e-3);
  });

  test("a block on 35° accelerates as Coulomb says", async () => {
    expect(Math.abs((await slidingRatio(cells, { delay })) - 1)).toBeLessThan(0.05);
  });
});

test("a finer ball rolls at 5/7·g·sin θ too", async () => {
  expect(Math.abs((await rollingRatio(3, { delay: "varying" })) - 1)).toBeLessThan(0.05);
});
