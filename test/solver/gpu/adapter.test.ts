import { expect, test } from "vitest";
import { isSoftware, threadsOf } from "../../../plugin/solver/gpu/adapter";

function adapter([vendor, renderer, version]: readonly string[], invocations = 256, width = invocations) {
  const limits = { maxComputeInvocationsPerWorkgroup: invocations, maxComputeWorkgroupSizeX: width };
  return { getInfo: () => ({ vendor, renderer, version }), currentLimits: limits as GPUSupportedLimits };
}

const CARD = ["nvidia", "ampere", "unknown version"];

test.each([
  [["google", "swiftshader", "unknown version"], true],
  [["65541", "unknown renderer", "llvmpipe (LLVM 21.1.8, 256 bits)"], true],
  [["microsoft", "warp", "unknown version"], true],
  [["5140", "unknown renderer", "Microsoft Basic Render Driver"], true],
  [CARD, false],
])("%j is software: %s", (info, expected) => {
  expect(isSoftware(adapter(info))).toBe(expected);
});

test.each([
  [1024, 1024, 256],
  [128, 128, 128],
  [256, 128, 128],
  [192, 192, 128],
])("a device that allows %i threads, %i along x, gets %i", (invocations, width, threads) => {
  expect(threadsOf(adapter(CARD, invocations, width))).toBe(threads);
});
