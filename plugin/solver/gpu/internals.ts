/** The only file of the solver that touches a private member of Babylon. Every GPU test fails when that changes. */
import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine";

/** The public way to read a buffer, `StorageBuffer.read`, makes and destroys another for each read. */
export function deviceOf(engine: WebGPUEngine): GPUDevice {
  return engine._device;
}
