/** The only file of the solver that touches private members of Babylon. Every GPU test fails when they change. */
import type { ComputeEffect } from "@babylonjs/core/Compute/computeEffect";
import type { WebGPUComputePipelineContext } from "@babylonjs/core/Engines/WebGPU/webgpuComputePipelineContext";
import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine";
import { rehearse } from "./rehearsal";

/** The public way to read a buffer, `StorageBuffer.read`, makes and destroys another for each read. */
export function deviceOf(engine: WebGPUEngine): GPUDevice {
  return engine._device;
}

export interface PipelineBuild {
  isDone: boolean;
  error?: string;
}

/** Shaders of one source share a context, and a new device brings a new one. */
const builds = /* @__PURE__ */ new WeakMap<object, PipelineBuild>();

/**
 * Starts to make a compiled effect's pipeline, unless that has begun. Babylon would make it in the first dispatch,
 * where the driver's compiler stalls the frame, and where an error only goes to the console.
 */
export function buildPipeline(engine: WebGPUEngine, effect: ComputeEffect, bindingCount: number): PipelineBuild {
  const context = effect.getPipelineContext() as WebGPUComputePipelineContext;
  const known = builds.get(context);
  if (known) return known;
  const build: PipelineBuild = { isDone: false };
  builds.set(context, build);
  const device = deviceOf(engine);
  device
    .createComputePipelineAsync({ layout: "auto", compute: context.stage as GPUProgrammableStage })
    .then((pipeline) => rehearse(device, (context.computePipeline = pipeline), bindingCount))
    .then(
      () => (build.isDone = true),
      (error: unknown) => (build.error = String(error)),
    );
  return build;
}
