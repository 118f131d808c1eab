import { expect, onTestFinished, test, vi } from "vitest";
import { createStage } from "../support/stage";

test("a steady step takes four dispatches and one readback, and makes no buffer or pipeline", async () => {
  const stage = await createStage({ sleeping: false });
  stage.floor();
  for (let index = 0; index < 5; index++) stage.softBox([0.3, 0.3, 0.3], [1, 1, 1], { at: [index, 0.15, 0] });
  await stage.run(0.6);
  const makers = ["createBuffer", "createComputePipeline", "createComputePipelineAsync"] as const;
  const made = makers.map((name) => vi.spyOn(GPUDevice.prototype, name));
  const reads = vi.spyOn(GPUBuffer.prototype, "mapAsync");
  const dispatches = vi.spyOn(GPUComputePassEncoder.prototype, "dispatchWorkgroups");
  onTestFinished(() => void vi.restoreAllMocks());
  await stage.run(0.5);
  for (const spy of made) expect(spy).not.toHaveBeenCalled();
  expect(stage.plugin.stats.contacts).toBeGreaterThan(0);
  // Besides: the vertices are deformed after each step, and one body is copied in 30 steps in case the device is lost.
  expect(dispatches).toHaveBeenCalledTimes(30 * (4 + 1));
  expect(reads).toHaveBeenCalledTimes(30 + 1);
});
