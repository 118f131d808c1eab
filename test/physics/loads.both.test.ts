import { SoftLoad, SoftShape, type SoftBody } from "babylon-tlfea";
import { describe, expect, test } from "vitest";
import { relativeError } from "../support/measures";
import { createStage, G, vec, type Triple } from "../support/stage";
import { viscousDecay } from "./paper-cases";

async function floatingCube(at: Triple = [0, 0, 0], sleeping = false) {
  const stage = await createStage({ gravity: [0, 0, 0], sleeping });
  const body = stage.softBox([0.1, 0.1, 0.1], [1, 1, 1], { at, material: { youngModulus: 1e6, damping: 0.3 } });
  return { stage, body };
}

describe("a field accelerates a small body", () => {
  const about = { center: vec(0, 5), radius: 400 };
  test.each<[string, (body: SoftBody) => unknown, Triple]>([
    ["uniformly", (body) => SoftLoad.UniformField(body, vec(1, 2, 3)), [1, 2, 3]],
    ["as time goes", (body) => SoftLoad.UniformField(body, (time) => vec(8 * time)), [2, 0, 0]],
    ["away from a point", (body) => SoftLoad.RadialField(body, 4, about), [3, 0, 0]],
    [
      "round an axis",
      (body) => SoftLoad.VortexField(body, 4, { ...about, center: vec(), axis: vec(0, 1) }),
      [0, 0, -3],
    ],
    ["by a function of place", (body) => SoftLoad.Field(body, (position) => vec(0, 0, position.x / 50)), [0, 0, 2]],
  ])("%s", async (_, load, mean) => {
    const { stage, body } = await floatingCube([100, 5, 0]);
    load(body);
    await stage.run(0.5);
    const expected = vec(...mean).scale(0.5);
    expect(body.getLinearVelocity().subtract(expected).length() / expected.length()).toBeLessThan(0.02);
  });
});

test("a force at a point gives its momentum and its moment", async () => {
  const { stage, body } = await floatingCube();
  SoftLoad.Force(body, vec(0, 0.01), vec(0.04, 0, 0.01));
  await stage.run(0.6);
  const { linearMomentum, angularMomentum } = await body.readAsync();
  expect(relativeError(linearMomentum.y, 0.006)).toBeLessThan(0.02);
  expect(relativeError(angularMomentum.z, 0.006 * 0.04)).toBeLessThan(0.03);
});

test.each([
  ["reference", 0],
  ["current", 1],
] as const)("a traction per %s area gives its stress", async (area, power) => {
  const { stage, body } = await floatingCube();
  for (const side of [1, -1])
    SoftLoad.Traction(body, vec(2e5 * side), { area, faces: (_, normal) => side * normal.x > 0.9 });
  await stage.run(0.3);
  const snapshot = await body.readAsync();
  const narrowing = 1 + 2 * snapshot.strainAt(vec()).yy;
  expect(narrowing).toBeLessThan(0.9);
  expect(relativeError(snapshot.stressAt(vec(0.01, 0.02)).xx, 2e5 * narrowing ** (power - 1))).toBeLessThan(0.002);
});

test("a pressure all round is the stress everywhere, and does not brake a spin", async () => {
  const { stage, body } = await floatingCube();
  SoftLoad.Pressure(body, 1e5);
  await stage.run(0.2);
  body.setAngularVelocity(vec(0, 2));
  await stage.run(0.5);
  const stress = (await body.readAsync()).stressAt(vec(0.03, 0.01));
  expect(relativeError(stress.yy, -1e5)).toBeLessThan(0.002);
  expect(relativeError(body.getAngularVelocity().y, 2)).toBeLessThan(0.02);
});

test("a plate falls through still air at its terminal speed", async () => {
  const stage = await createStage();
  const body = stage.softBox([1, 0.02, 1], [1, 1, 1], { mass: 0.3, material: { youngModulus: 1e7 } });
  SoftLoad.Wind(body, vec());
  await stage.run(0.8);
  expect(relativeError(-body.getLinearVelocity().y, Math.sqrt((2 * 0.3 * G) / (1.225 * 1.2)))).toBeLessThan(0.01);
});

test("a Kelvin–Voigt bar dies away at its closed-form rate", async () => {
  expect((await viscousDecay({ cells: [4, 1, 1] })).error).toBeLessThan(0.05);
});

test("a load wakes its body when it is changed, and stops when it is disposed", async () => {
  const { stage, body } = await floatingCube([0, 0, 0], true);
  const load = SoftLoad.Traction(body, vec());
  await stage.run(0.8);
  expect(body.isSleeping).toBe(true);
  load.value = vec(50);
  await stage.run(0.2);
  load.dispose();
  await stage.run(0.3);
  expect(relativeError(body.getLinearVelocity().x, 50 * 0.06 * 0.2)).toBeLessThan(0.01);
  expect(() => (load.value = vec())).toThrow(/disposed/);
});

test("a load that cannot act says why", async () => {
  const { stage, body } = await floatingCube();
  expect(() => SoftLoad.Inflate(body, 100)).toThrow(/no cavity.*thickness/);
  expect(() => SoftLoad.Pressure(body, NaN)).toThrow(/pressure is NaN/);
  expect(() => SoftLoad.Pressure(body, 1, { faces: () => false })).toThrow(/No whole face/);
  expect(() => SoftLoad.Force(body, vec(1), vec(3))).toThrow(/outside the body/);
  expect(() => SoftShape.CreateSphere({ thickness: 0.5 })).toThrow(/below the radius/);
  SoftLoad.UniformField(body, () => vec(NaN));
  await stage.step();
  expect(body.fault?.message).toMatch(/acceleration is/);
  expect((await body.readAsync()).kineticEnergy).toBeCloseTo(0, 10);
});
