import { SoftLoad, SoftShape } from "babylon-tlfea";
import { describe, expect, test } from "vitest";
import { relativeError } from "../../support/measures";
import { createStage, G, vec } from "../../support/stage";
import { CLAMPED_BOXES as IN_SVK, clampBox, settleBox, tipError } from "../clamped-boxes";
import { bucklingLoad, catenary, elastica, firstFrequency } from "../paper-cases";

// In the default model, which agrees with SVK at these strains and saves the GPU a compilation.
const CLAMPED_BOXES = Object.fromEntries(
  Object.entries(IN_SVK).map(([name, box]) => [name, { ...box, material: { ...box.material, model: undefined } }]),
);
const BEAM = { element: "beam", cells: [16, 1, 1] } as const;

describe("sixteen beam elements", () => {
  test.each(["cantilever-stiff", "cantilever-medium", "cantilever-soft", "cantilever-steel"] as const)(
    "meet %s within three per cent",
    async (name) =>
      expect(tipError(CLAMPED_BOXES[name], await settleBox(CLAMPED_BOXES[name], BEAM))).toBeLessThan(0.03),
  );

  test("ring at the first frequency", async () => {
    expect((await firstFrequency(CLAMPED_BOXES["cantilever-medium"], BEAM)).error).toBeLessThan(0.03);
  });

  test("without the remedy, bend as though their sides could not move", async () => {
    const box = CLAMPED_BOXES["cantilever-stiff"];
    const tip = await settleBox(box, { ...BEAM, lockingRemedy: false });
    expect(relativeError(tip.y, (box.tip[1] * 1.3 * 0.4) / 0.7)).toBeLessThan(0.02);
  });

  test("have the stress of beam theory, and none across them", async () => {
    const { stage, body } = await clampBox(CLAMPED_BOXES["cantilever-stiff"], BEAM);
    body.material.damping = 0.7;
    await stage.run(0.8);
    const stress = (await body.readAsync()).stressAt(vec(-0.21, 0.05));
    expect(relativeError(stress.xx, (3 * 1000 * G * 0.71 ** 2) / 0.1)).toBeLessThan(0.01);
    expect(Math.abs(stress.zz / stress.xx)).toBeLessThan(0.01);
  });

  test.each([1, 5, 10])("follow the elastica at PL²/EI = %d", async (load) => {
    expect((await elastica(load)).error).toBeLessThan(0.02);
  });

  test("buckle at Euler's load", async () => {
    const { error, deflectionBeyond } = await bucklingLoad();
    expect(error).toBeLessThan(0.05);
    expect(deflectionBeyond).toBeGreaterThan(0.3);
  });

  test("hang in the catenary", async () => {
    expect((await catenary()).error).toBeLessThan(0.01);
  });
});

test.each([
  ["round", { radius: 0.02 }, (Math.PI * 0.02 ** 4) / 2],
  ["square", { width: 0.04 }, 0.1406 * 0.04 ** 4],
])("a %s shaft twists as Saint-Venant says", async (_, section, torsionConstant) => {
  const stage = await createStage({ gravity: [0, 0, 0] });
  const shape = SoftShape.CreateBeam({ path: [vec(), vec(1)], segments: 6, ...section });
  const body = stage.soft(shape, { material: { youngModulus: 2.6e8, poissonRatio: 0.3, damping: 0.5 } });
  body.pin((point) => point.x < 0.001);
  for (const side of [1, -1]) SoftLoad.Force(body, vec(0, 0, 50 * side), vec(1, 0.02 * side));
  await stage.run(0.4);
  const angle = (await body.readAsync()).positionAt(vec(1, 0.02)).z / 0.02;
  expect(relativeError(angle, (50 * 0.04) / (1e8 * torsionConstant))).toBeLessThan(0.01);
});

test("a ring of sixteen elements that is pinched across narrows as Castigliano says", async () => {
  const stage = await createStage({ gravity: [0, 0, 0] });
  const path = Array.from({ length: 161 }, (_, at) =>
    vec(Math.cos((at * Math.PI) / 80), 0, Math.sin((at * Math.PI) / 80)),
  );
  const body = stage.soft(SoftShape.CreateBeam({ path, width: 0.05, segments: 16 }), {
    material: { youngModulus: 1e10, damping: 0.6 },
  });
  for (const side of [1, -1]) SoftLoad.Force(body, vec(-100 * side), vec(side));
  await stage.run(0.6);
  const snapshot = await body.readAsync();
  const narrowing = 2 - snapshot.positionAt(vec(1)).x + snapshot.positionAt(vec(-1)).x;
  expect(relativeError(narrowing, ((Math.PI / 4 - 2 / Math.PI) * 100 * 12) / (1e10 * 0.05 ** 4))).toBeLessThan(0.01);
});

test("so does a tube of sixteen cells", async () => {
  const stage = await createStage({ gravity: [0, 0, 0] });
  const ring = (y: number) =>
    Array.from({ length: 17 }, (_, at) => vec(Math.cos((at * Math.PI) / 8), y, Math.sin((at * Math.PI) / 8)));
  const body = stage.soft(SoftShape.CreateShell({ grid: [ring(0), ring(0.2)], thickness: 0.04 }), {
    material: { youngModulus: 1e10, poissonRatio: 0, damping: 0.6 },
  });
  for (const side of [1, -1]) for (const y of [0, 0.2]) SoftLoad.Force(body, vec(-50 * side), vec(side, y));
  await stage.run(0.6);
  const snapshot = await body.readAsync();
  const narrowing = 2 - snapshot.positionAt(vec(1, 0.1)).x + snapshot.positionAt(vec(-1, 0.1)).x;
  const stiffness = (1e10 * 0.2 * 0.04 ** 3) / 12;
  expect(relativeError(narrowing, ((Math.PI / 4 - 2 / Math.PI) * 100) / stiffness)).toBeLessThan(0.01);
});

test("a shell of 8×4 meets the plate within three per cent", async () => {
  const { plate } = CLAMPED_BOXES;
  expect(tipError(plate, await settleBox(plate, { element: "shell", cells: [8, 1, 4] }))).toBeLessThan(0.03);
});

test("a closed tube under pressure swells by p·r²/(E·t)", async () => {
  const stage = await createStage({ gravity: [0, 0, 0] });
  const ring = (y: number) =>
    Array.from({ length: 13 }, (_, at) => vec(Math.cos((at * Math.PI) / 6), y, Math.sin((at * Math.PI) / 6)));
  const shape = SoftShape.CreateShell({ grid: [ring(0), ring(0.5)], thickness: 0.01 });
  const body = stage.soft(shape, { material: { youngModulus: 1e8, poissonRatio: 0.3, damping: 0.3 } });
  SoftLoad.Pressure(body, 2000, { faces: (point, normal) => point.x * normal.x + point.z * normal.z < -0.5 });
  await stage.run(0.3);
  const { x, z } = (await body.readAsync()).positionAt(vec(1, 0.25));
  expect(relativeError(Math.hypot(x, z) - 1, 2000 / 1e6)).toBeLessThan(0.03);
});
