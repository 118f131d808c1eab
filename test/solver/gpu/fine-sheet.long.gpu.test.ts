import { expect, test } from "vitest";
import { greatestStrain, makeCloth, surfaceOf } from "../../physics/cloth/cloth";
import { createStage } from "../../support/stage";

/** Until its hem has whipped through the bottom of the swing, which is the hard part. */
async function swing(backend: "cpu" | "gpu", cells: number) {
  const stage = await createStage({ backend });
  const cloth = await makeCloth(stage, { size: [1, 1], cells: [cells, cells] });
  cloth.pin(({ x }) => x < 1e-4);
  await stage.run(0.85);
  const { centerOfMass } = await cloth.readAsync();
  return { centerOfMass, strain: greatestStrain(await surfaceOf(cloth)), dispatches: stage.plugin.stats.dispatches };
}

test.each([
  { cells: 21, isSpread: false },
  { cells: 36, isSpread: true },
])("a sheet of $cells² cells swings as it does on the CPU, and hardly stretches", async ({ cells, isSpread }) => {
  const [cpu, gpu] = [await swing("cpu", cells), await swing("gpu", cells)];
  expect(gpu.dispatches > 100).toBe(isSpread);
  expect(cpu.centerOfMass.x).toBeLessThan(-0.2);
  expect(gpu.centerOfMass.subtract(cpu.centerOfMass).length()).toBeLessThan(0.02);
  expect(gpu.strain).toBeLessThan(0.05);
});

test("a sheet of 32² vertices drapes over a ball as it does on the CPU", async () => {
  const drape = async (backend: "cpu" | "gpu") => {
    const stage = await createStage({ backend });
    stage.rigidBall(0.25);
    const cloth = await makeCloth(stage, { size: [1, 1], cells: [31, 31] }, { at: [-0.5, 0.35, -0.5] });
    await stage.run(1);
    const surface = await surfaceOf(cloth);
    expect(greatestStrain(surface)).toBeLessThan(0.05);
    expect(Math.min(...surface.points.map((point) => point.length()))).toBeGreaterThan(0.25);
    return (await cloth.readAsync()).centerOfMass;
  };
  expect((await drape("gpu")).subtract(await drape("cpu")).length()).toBeLessThan(0.02);
});

test("a sheet of 20,000 vertices is spread, and begins its swing as it does on the CPU", async () => {
  const fall = async (backend: "cpu" | "gpu") => {
    const stage = await createStage({ backend });
    const cloth = await makeCloth(stage, { size: [1, 1], cells: [141, 141] }, { maxElements: 40_000 });
    cloth.pin(({ x }) => x < 1e-4);
    await stage.run(0.1);
    const { points, ...surface } = await surfaceOf(cloth);
    return { points, strain: greatestStrain({ points, ...surface }), dispatches: stage.plugin.stats.dispatches };
  };
  const [cpu, gpu] = [await fall("cpu"), await fall("gpu")];
  expect([gpu.points.length, gpu.dispatches > 100]).toEqual([142 ** 2, true]);
  // It has fallen by 49 mm.
  expect(
    gpu.points.reduce((most, point, node) => Math.max(most, point.subtract(cpu.points[node]).length()), 0),
  ).toBeLessThan(0.005);
  expect(gpu.strain).toBeLessThan(0.05);
});
