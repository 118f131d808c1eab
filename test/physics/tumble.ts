import { expect } from "vitest";
import { SoftJoint } from "babylon-tlfea";
import type { Quality } from "../../plugin/solver/settings";
import { createStage, vec } from "../support/stage";

/** A weight that is fixed to a box, on a larger box, on the floor. Returns where the three end up. */
export async function tumble(backend: "cpu" | "gpu", quality?: Quality, seconds = 0.25) {
  const stage = await createStage({ backend, quality });
  stage.floor();
  const lower = stage.softBox([0.5, 0.3, 0.5], [3, 2, 3], { at: [0, 0.15, 0] });
  const upper = stage.softBox([0.3, 0.3, 0.3], [1, 1, 1], { at: [0.02, 0.47, 0] });
  const weight = stage.rigidBox([0.1, 0.1, 0.1], { at: [0.02, 0.67, 0], mass: 5 });
  new SoftJoint("fixed", upper, weight, { pivot: vec(0.02, 0.62, 0) });
  await stage.run(seconds);
  return [
    (await lower.readAsync()).centerOfMass,
    (await upper.readAsync()).centerOfMass,
    weight.transformNode.position,
  ];
}

export async function expectTumbleToAgree(quality?: Quality, seconds?: number) {
  const [cpu, gpu] = [await tumble("cpu", quality, seconds), await tumble("gpu", quality, seconds)];
  expect(0.67 - cpu[2].y).toBeGreaterThan(0.01);
  cpu.forEach((point, index) => expect(point.subtract(gpu[index]).length()).toBeLessThan(5e-4));
}
