import { expect, test } from "vitest";
import { relativeError } from "../support/measures";
import { CLAMPED_BOXES, settleBox, tipError, type Meshing } from "./clamped-boxes";

const CASES: [keyof typeof CLAMPED_BOXES, number, Meshing][] = [
  ["rubber-cantilever", 0.04, { cells: [14, 2, 2] }],
  ["rubber-hang", 0.04, { cells: [10, 2, 2] }],
  ["cantilever-stiff", 0.02, { element: "q27", cells: [12, 1, 1] }],
  ["cantilever-medium", 0.02, { element: "q27", cells: [12, 1, 1] }],
  ["cantilever-soft", 0.02, { element: "q27", cells: [12, 1, 1] }],
  ["cantilever-steel", 0.02, { element: "q27", cells: [24, 1, 1] }],
  ["plate", 0.02, { element: "q27", cells: [12, 1, 3] }],
  ["rubber-cantilever", 0.04, { element: "q27", cells: [12, 2, 2] }],
  ["rubber-hang", 0.04, { element: "q27", cells: [10, 2, 2] }],
];

test.each(CASES)("%s settles within %d on %j", async (name, bar, meshing) => {
  expect(tipError(CLAMPED_BOXES[name], await settleBox(CLAMPED_BOXES[name], meshing))).toBeLessThan(bar);
});

test.each(["cantilever-medium", "cantilever-soft"] as const)(
  "%s sags alike at 30 and 240 steps a second",
  async (name) => {
    const settle = (dt: number) => settleBox(CLAMPED_BOXES[name], { cells: [14, 1, 1] }, dt);
    expect(relativeError((await settle(1 / 30)).y, (await settle(1 / 240)).y)).toBeLessThan(0.005);
  },
);
