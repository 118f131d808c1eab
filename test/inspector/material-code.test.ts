import { PhysicsMaterialCombineMode } from "@babylonjs/core/Physics/v2/physicsMaterial";
import { SoftMaterial } from "babylon-tlfea";
import fc from "fast-check";
import { expect, test } from "vitest";
import { materialAsCode, materialAsJson } from "../../plugin/inspector/material-code";
import { applyPreset, PRESET_NAMES, presetOf } from "../../plugin/inspector/presets";
import { evaluateMaterial, HOSTILE_NAMES } from "./samples";

function expectEqualCopies(material: SoftMaterial) {
  expect(evaluateMaterial(materialAsCode(material)).toJSON()).toEqual(material.toJSON());
  expect(SoftMaterial.Parse(materialAsJson(material)).toJSON()).toEqual(material.toJSON());
}

test("copied code names only what differs from the defaults", () => {
  const material = new SoftMaterial({ youngModulus: 5e4, viscosity: { mu: 3 } });
  expect(materialAsCode(material)).toBe(
    "new SoftMaterial({\n  youngModulus: 50000,\n  viscosity: { mu: 3, lambda: 0 },\n})",
  );
});

test("copied code and JSON make an equal material", () => {
  const options = fc.record(
    {
      name: fc.string({ unit: "binary" }),
      model: fc.constantFrom(...(["stable-neo-hookean", "svk", "neo-hookean", "mooney-rivlin"] as const)),
      youngModulus: fc.double({ min: 1, max: 1e12, noNaN: true }),
      poissonRatio: fc.double({ min: 0.01, max: 0.499, noNaN: true }),
      staticFriction: fc.double({ min: 0, max: 2, noNaN: true }),
      frictionCombine: fc.constant(PhysicsMaterialCombineMode.MULTIPLY),
    },
    { requiredKeys: [] },
  );
  fc.assert(
    fc.property(fc.constantFrom(...PRESET_NAMES), options, (preset, overrides) =>
      expectEqualCopies(SoftMaterial[preset](overrides)),
    ),
    { seed: 1 },
  );
});

test.each(HOSTILE_NAMES)("the name %j stays text", (name) => {
  const material = SoftMaterial.Jelly({ name });
  expectEqualCopies(material);
  expect(materialAsCode(material) + materialAsJson(material)).not.toContain("<");
});

test("a preset replaces every constant, and keeps a name that the user gave", () => {
  for (const preset of PRESET_NAMES) {
    const material = SoftMaterial.Rubber({ name: "Tyre", staticFriction: 2, viscosity: { mu: 9 } });
    expect(presetOf(material)).toBeUndefined();
    applyPreset(material, preset);
    expect(material.toJSON()).toEqual(SoftMaterial[preset]({ name: "Tyre" }).toJSON());
    expect(presetOf(material)).toBe(preset);
  }
  const jelly = SoftMaterial.Jelly();
  applyPreset(jelly, "Foam");
  expect(jelly.name).toBe("Foam");
});
