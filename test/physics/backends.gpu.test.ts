import { expect, test } from "vitest";
import { createStage, vec } from "../support/stage";

async function swing(backend: "cpu" | "gpu") {
  const stage = await createStage({ backend });
  const body = stage.softBox([1, 0.1, 0.1], [8, 1, 1], { material: { youngModulus: 1e6 } });
  body.pin((point) => point.x < -0.499);
  const path: ReturnType<typeof vec>[] = [];
  await stage.run(1, async () => path.push((await body.readAsync()).positionAt(vec(0.5))));
  expect(stage.plugin.backend).toBe(backend);
  return path;
}

test("the GPU and the CPU agree within 1% of the motion over a second of swinging", async () => {
  const [cpu, gpu] = [await swing("cpu"), await swing("gpu")];
  const motion = Math.max(...cpu.map((point) => point.subtract(vec(0.5)).length()));
  expect(motion).toBeGreaterThan(0.5);
  expect(Math.max(...cpu.map((point, step) => point.subtract(gpu[step]).length()))).toBeLessThan(0.01 * motion);
});
