import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import { SoftBody, SoftShape } from "babylon-tlfea";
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

test.each([
  [1, 40],
  [4, 2],
])("cubes of %s cells a side, %s of them, take under 4 kB of the device a node", async (cells, count) => {
  const stage = await createStage();
  stage.floor();
  const shape = SoftShape.CreateBox({ size: 0.3, cells: [cells, cells, cells] });
  for (let index = 0; index < count; index++) {
    // A plain box, because a drawn mesh takes memory by its vertices.
    const mesh = CreateBox("cube", { size: 0.3 }, stage.scene);
    mesh.position.set(index % 8, 0.15, index >> 3);
    new SoftBody(mesh, { shape });
  }
  await stage.run(0.2);
  expect(stage.plugin.stats.contacts).toBeGreaterThan(0);
  expect(stage.plugin.stats.gpuBytes / (count * shape.nodeCount)).toBeLessThan(4000);
});
