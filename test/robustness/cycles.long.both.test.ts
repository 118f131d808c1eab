import { test } from "vitest";
import { collectGarbage } from "../support/collect-garbage";
import { BACKEND } from "../support/engine";
import { cycleBodies } from "./cycles";

async function nodeHeap() {
  await collectGarbage();
  return process.memoryUsage().heapUsed;
}

test("a thousand cycles leave the heap, the device's buffers and Havok's handles flat", () =>
  cycleBodies(1000, BACKEND === "cpu" ? nodeHeap : undefined));
