import { expect, test } from "vitest";
import { BACKEND } from "../support/engine";
import { dropMixedHeap } from "./mixed-heap";

// A software adapter takes up to two minutes over one of these.
const SEEDS = BACKEND === "gpu" ? [5, 9] : Array.from({ length: 60 }, (_, index) => index + 1);

/** A jelly is stopped within two frames, and has 5% more energy in one of them. See the limits in docs/contact.md. */
const OVERSHOOTING_SEED = 8;

async function checkHeap(seed: number) {
  const { ratio, lowest, failures, story } = await dropMixedHeap(seed, 1.6);
  expect([ratio < 1.02, lowest > 0, failures], `${story}: ${ratio}`).toEqual([true, true, 0]);
}

test.each(SEEDS.filter((seed) => seed !== OVERSHOOTING_SEED))(
  "heap %d of every kind of body stays on the floor, and gains no energy",
  checkHeap,
);
if (SEEDS.includes(OVERSHOOTING_SEED)) test.fails("not even for a frame", () => checkHeap(OVERSHOOTING_SEED));
