import { expect, test } from "vitest";
import { BACKEND } from "../support/engine";
import { dropMixedHeap } from "./mixed-heap";

// A software adapter takes up to two minutes over one of these.
const SEEDS = BACKEND === "gpu" ? [5, 9] : Array.from({ length: 60 }, (_, index) => index + 1);

test.each(SEEDS)("heap %d of every kind of body stays on the floor, and gains no energy", async (seed) => {
  const { ratio, lowest, failures, story } = await dropMixedHeap(seed, 1.6);
  expect([ratio < 1.02, lowest > 0, failures], `${story}: ${ratio}`).toEqual([true, true, 0]);
});
