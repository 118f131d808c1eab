import { WebGPUEngine, type WebGPUEngineOptions } from "@babylonjs/core/Engines/webgpuEngine";
import { SoftMaterial, SoftShape, type SoftBody } from "babylon-tlfea";
import { expect, onTestFinished, test, vi } from "vitest";
import { STIFFENING } from "../../scene/custom-law";
import { createStage, G, vec, type Stage } from "../../support/stage";

/** On an engine of its own, which has compiled nothing. Returns the errors that its device has raised, too. */
async function freshStage(options: WebGPUEngineOptions = {}, info?: ReturnType<WebGPUEngine["getInfo"]>) {
  const engine = new WebGPUEngine(document.createElement("canvas"), options);
  await engine.initAsync();
  onTestFinished(() => engine.dispose());
  if (info) vi.spyOn(engine, "getInfo").mockReturnValue(info);
  const errors: string[] = [];
  const device = engine._device;
  device.addEventListener("uncapturederror", (event) => errors.push((event as GPUUncapturedErrorEvent).error.message));
  return { stage: await createStage({ engine }), device, errors };
}

const cube = (stage: Stage, x: number, model?: string) =>
  stage.softBox([0.2, 0.2, 0.2], [1, 1, 1], { at: [x, 0.1, 0], material: { model, youngModulus: 1e6, damping: 0.5 } });

async function expectToFall(stage: Stage, ...bodies: SoftBody[]) {
  await stage.run(0.1);
  for (const body of bodies) expect(body.getLinearVelocity().y).toBeCloseTo(-0.1 * G, 3);
}

test("a scene that is ready has nothing left to compile", async () => {
  const { stage, device, errors } = await freshStage();
  const blocking = vi.spyOn(device, "createComputePipeline");
  const background = vi.spyOn(device, "createComputePipelineAsync");
  const body = cube(stage, 0);
  await stage.plugin.whenReadyAsync();
  const outcomes = background.mock.settledResults.map(({ type }) => type);
  await expectToFall(stage, body);
  // The step's four kernels, the copier and the skinner.
  expect(outcomes).toEqual(Array(6).fill("fulfilled"));
  expect(background).toHaveBeenCalledTimes(6);
  expect(blocking).not.toHaveBeenCalled();
  expect(errors).toEqual([]);
});

test("the names in a law's WGSL clash with no others, and a law that the device refuses costs only its own bodies", async () => {
  const withNames = (scale: number) => `
    const MARGIN = ${scale};
    alias Cursor = f32;
    struct Motion { MARGIN: Cursor }
    var<private> thread: Motion;
    fn find() -> f32 { thread.MARGIN = MARGIN; return thread.MARGIN / ${scale}; }
    ${STIFFENING.wgsl!.replaceAll("c.x", "c.x * find()")}`;
  SoftMaterial.RegisterModel("namesake", { ...STIFFENING, wgsl: withNames(2) });
  SoftMaterial.RegisterModel("other namesake", { ...STIFFENING, wgsl: withNames(4) });
  // It compiles, and alone it runs. Beside the solver's own memory, its pipeline cannot be made.
  const greedy = `var<workgroup> hoard: array<f32, 4096>; ${STIFFENING.wgsl!.replaceAll("c.x", "(c.x + hoard[u32(c.w)])")}`;
  SoftMaterial.RegisterModel("greedy", { ...STIFFENING, wgsl: greedy });
  const { stage, errors } = await freshStage();
  const earlier = [cube(stage, 0, "namesake"), cube(stage, 1, "other namesake")];
  cube(stage, 2, "greedy");
  await expect(stage.plugin.whenReadyAsync()).rejects.toThrow(/did not compile.*workgroup storage/s);
  await expectToFall(stage, ...earlier, cube(stage, 3));
  expect(errors).toEqual([]);
});

test("a device in compatibility mode runs the kernels that a hardware GPU gets", async () => {
  const options = { featureLevel: "compatibility" } as WebGPUEngineOptions;
  const { stage, device, errors } = await freshStage(options, { vendor: "", renderer: "hardware", version: "" });
  expect(device.limits.maxComputeInvocationsPerWorkgroup).toBe(128);
  await expectToFall(stage, cube(stage, 0));
  expect(errors).toEqual([]);
});

test("a body whose addresses are past 2²⁴ rests on another, on a device that has the room", async () => {
  const { stage, errors } = await freshStage({ setMaximumLimits: true });
  const ballast = SoftShape.CreateBox({ cells: [8, 8, 8] });
  stage.softBox([0.2, 0.2, 0.2], [1, 1, 1], { at: [9, 0.1, 0] });
  stage.floor();
  // The buffers are up to a quarter larger than what they hold, and the other three are small.
  while (stage.plugin.stats.gpuBytes < 1.5 * 16 * 2 ** 24) {
    for (let count = 0; count < 10; count++) stage.soft(ballast).transformNode.setEnabled(false);
    await stage.step();
  }
  // Enough to fill any gaps that are left lower down.
  for (let count = 0; count < 20; count++) cube(stage, 0).transformNode.setEnabled(false);
  cube(stage, 0);
  const upper = stage.softBox([0.1, 0.1, 0.1], [1, 1, 1], { at: [0, 0.25, 0], material: { youngModulus: 1e6 } });
  await stage.run(0.25);
  expect((await upper.readAsync()).centerOfMass.subtract(vec(0, 0.25, 0)).length()).toBeLessThan(2e-3);
  expect(errors).toEqual([]);
});
