import { test } from "vitest";
import { collectGarbage } from "../support/collect-garbage";
import { BACKEND } from "../support/engine";
import { cycleBodies } from "./cycles";

async function nodeHeap() {
  await collectGarbage();
  return process.memoryUsage().heapUsed;
}

// The heap also holds the code that V8 compiles, which takes a thousand cycles to settle.
test("thousands of cycles leave the heap, the device's buffers and Havok's handles flat", () =>
  BACKEND === "cpu" ? cycleBodies(2000, nodeHeap) : cycleBodies(1000));
