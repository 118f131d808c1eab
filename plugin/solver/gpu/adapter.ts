import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine";

type Adapter = Pick<WebGPUEngine, "getInfo" | "currentLimits">;

/** WebGPU's default limit for a workgroup. */
const HARDWARE_THREADS = 256;
const SOFTWARE_THREADS = 16;
const SOFTWARE_NAMES = /swiftshader|llvmpipe|lavapipe|\bwarp\b|basic render/i;

/**
 * A software adapter runs a workgroup on one core, and every branch of it whether taken or not. It is several times
 * faster with few threads, and with only the materials that are in use. Browsers put its name in different fields.
 */
export function isSoftware(engine: Adapter): boolean {
  return Object.values(engine.getInfo()).some((field) => SOFTWARE_NAMES.test(field));
}

/** A power of two, as the sums over a workgroup need. */
export function threadsOf(engine: Adapter): number {
  const { maxComputeInvocationsPerWorkgroup, maxComputeWorkgroupSizeX } = engine.currentLimits;
  const wanted = isSoftware(engine) ? SOFTWARE_THREADS : HARDWARE_THREADS;
  return 2 ** Math.floor(Math.log2(Math.min(wanted, maxComputeInvocationsPerWorkgroup, maxComputeWorkgroupSizeX)));
}
