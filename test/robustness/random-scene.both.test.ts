import { test } from "vitest";
import { runRandomScene } from "./random-scene";

test.each([1, 2, 3])("random scene %d stays finite and bounded", (seed) => runRandomScene(seed, 0.8, false));
