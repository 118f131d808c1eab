import { test } from "vitest";
import { BACKEND } from "../support/engine";
import { cycleBodies } from "./cycles";

async function nodeHeap() {
  // Babylon removes observers from a timer.
  await new Promise((resolve) => setTimeout(resolve, 50));
  process.getBuiltinModule("node:v8").setFlagsFromString("--expose-gc");
  process.getBuiltinModule("node:vm").runInNewContext("gc")();
  return process.memoryUsage().heapUsed;
}

test("a thousand cycles leave the heap, the device's buffers and Havok's handles flat", () =>
  cycleBodies(1000, BACKEND === "cpu" ? nodeHeap : undefined));
