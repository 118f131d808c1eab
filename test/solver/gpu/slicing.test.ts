import { expect, test } from "vitest";
import { slicing, slicingOf } from "../../../plugin/solver/gpu/slicing";
import { EFFORT } from "../../../plugin/solver/settings";
import type { Island } from "../../../plugin/solver/step";

const islandsOf = (count: number) =>
  Array.from({ length: count }, () => ({ softs: [{ model: { nodeCount: 100 } }] }) as unknown as Island);

test("a small scene is solved in one dispatch", () => {
  expect(slicingOf(islandsOf(7), new Map(), EFFORT.balanced).slices).toBe(1);
});

test.each(Object.values(EFFORT))(
  "100,000 nodes of small islands keep each dispatch short, and lose no iteration",
  (effort) => {
    const { slices, passes } = slicingOf(islandsOf(1000), new Map(), effort);
    expect(100_000 * passes).toBeLessThanOrEqual(slicing.mostWork);
    expect(slices * passes).toBeGreaterThan(4 * (effort.newtonIterations + effort.linearIterations));
  },
);

test("however many they are, the default quality stays within 200 dispatches", () => {
  expect(slicingOf(islandsOf(50_000), new Map(), EFFORT.balanced).slices).toBeLessThanOrEqual(200 - 3);
});
