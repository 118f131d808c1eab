import { SoftMaterial, type SoftMaterialLaw } from "babylon-tlfea";
import { expect, test } from "vitest";
import { STIFFENING } from "./custom-law";

test("a sound law passes the checker, and can be used and saved by name", () => {
  expect(Math.max(...Object.values(SoftMaterial.CheckModel(STIFFENING)))).toBeLessThan(1e-7);
  SoftMaterial.RegisterModel("stiffening", STIFFENING);
  const material = SoftMaterial.Parse(
    new SoftMaterial({ model: "stiffening", youngModulus: 2e5, poissonRatio: 0 }).toJSON(),
  );
  const strain = (1.3 ** 2 - 1) / 2;
  expect(material.stressAtStretch(1.3)).toBeCloseTo(2e5 * (1 + 10 * strain ** 2) * 1.3 * strain, 4);
  expect(() => SoftMaterial.RegisterModel("stiffening", STIFFENING)).toThrow(/taken/);
});

test.each<[RegExp, Partial<SoftMaterialLaw>]>([
  [/stress is not the derivative/, { energy: (F, constants) => 1.001 * STIFFENING.energy(F, constants) }],
  [/tangent is not the derivative/, { tangent: (_, [mu], dF, out) => out.set(dF.map((value) => mu * value)) }],
  [/no tangent function/, { tangent: undefined }],
  [/up to four finite numbers/, { constants: () => [NaN] }],
])("a law is refused with %s", (message, fault) => {
  expect(() => SoftMaterial.RegisterModel("faulty", { ...STIFFENING, ...fault })).toThrow(message);
  expect(() => new SoftMaterial({ model: "faulty" })).toThrow(/model is "faulty"/);
});
