import { expect, onTestFinished, test, vi } from "vitest";
import { SoftJoint } from "babylon-tlfea";
import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine";
import { getEngine } from "../support/engine";
import { createStage, vec } from "../support/stage";

async function tumble(backend: "cpu" | "gpu") {
  const stage = await createStage({ backend });
  stage.floor();
  const lower = stage.softBox([0.5, 0.3, 0.5], [3, 2, 3], { at: [0, 0.15, 0] });
  const upper = stage.softBox([0.3, 0.3, 0.3], [1, 1, 1], { at: [0.02, 0.47, 0] });
  const weight = stage.rigidBox([0.1, 0.1, 0.1], { at: [0.02, 0.67, 0], mass: 5 });
  new SoftJoint("fixed", upper, weight, { pivot: vec(0.02, 0.62, 0) });
  await stage.run(0.25);
  return [
    (await lower.readAsync()).centerOfMass,
    (await upper.readAsync()).centerOfMass,
    weight.transformNode.position,
  ];
}

test("the kernels as a hardware GPU gets them, with 256 threads and every material, agree with the CPU", async () => {
  const spy = vi
    .spyOn((await getEngine()) as WebGPUEngine, "getInfo")
    .mockReturnValue({ vendor: "", renderer: "hardware", version: "" });
  onTestFinished(() => spy.mockRestore());
  const [cpu, gpu] = [await tumble("cpu"), await tumble("gpu")];
  expect(0.67 - cpu[2].y).toBeGreaterThan(0.01);
  cpu.forEach((point, index) => expect(point.subtract(gpu[index]).length()).toBeLessThan(5e-4));
});
