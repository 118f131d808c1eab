import { test } from "vitest";
import { BACKEND } from "../support/engine";
import { runRandomScene } from "./random-scene";

// A software adapter is several times slower than the CPU backend.
const [SEEDS, SOAK_SECONDS] = BACKEND === "cpu" ? [200, 600] : [20, 20];

test.each(Array.from({ length: SEEDS }, (_, seed) => 100 + seed))("random scene %d stays finite and bounded", (seed) =>
  runRandomScene(seed, 1, BACKEND === "cpu"),
);

test("a random scene stays finite and bounded through a long soak", () =>
  runRandomScene(7, SOAK_SECONDS, BACKEND === "cpu"));
