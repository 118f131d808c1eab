import { SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import * as m3 from "../../plugin/math/mat3";
import { centredModel } from "../../plugin/solver/centred-model";
import { stretchedModel } from "../../plugin/solver/stretched-model";
import { vec } from "../support/stage";

/** Lists where two trees of numbers differ by more than rounding. */
function differences(actual: unknown, expected: unknown, path: string): string[] {
  if (typeof expected === "number")
    return Math.abs((actual as number) - expected) > 1e-6 * Math.abs(expected) + 1e-12 ? [path] : [];
  if (expected instanceof Float64Array) {
    const bar = 1e-6 * expected.reduce((most, value) => Math.max(most, Math.abs(value)), 1e-6);
    return expected.every((value, at) => Math.abs((actual as Float64Array)[at] - value) < bar) ? [] : [path];
  }
  if (!(expected instanceof Object) || actual === expected) return [];
  return Object.entries(expected).flatMap(([name, value]) =>
    differences((actual as Record<string, unknown>)[name], value, `${path}.${name}`),
  );
}

const BALL = () => SoftShape.CreateSphere({ diameter: 0.5, resolution: 1 });
const SKEW = Float64Array.of(2, 0.25, 0, 0.25, 0.5, 0.125, 0, 0.125, 1.5);

test.each([
  ["a ball, evenly", BALL, m3.mat3(2)],
  ["a ball, unevenly", BALL, SKEW],
  ["a rope", () => SoftShape.CreateBeam({ path: [vec(), vec(1), vec(1, 1)], segments: 4 }), m3.mat3(2)],
  ["a sheet", () => SoftShape.CreateShell({ cells: [2, 1] }), m3.mat3(0.5)],
])("stretching the model of %s gives what integrating it again does", (_, shape, linear) => {
  const { mesh } = shape();
  const stretched = stretchedModel(centredModel(mesh, m3.mat3(1)).model, linear);
  expect(differences(stretched, centredModel(mesh, linear).model, "model")).toEqual([]);
});

test("a stretched coarse space is that of the larger body", () => {
  const { mesh } = SoftShape.CreateBox({ cells: [1, 1, 1] });
  const [small, large] = [1, 2].map((size) => centredModel(mesh, m3.mat3(size)).model);
  const groups = new Uint32Array(small.nodeCount).fill(1, 0, 3);
  const coarse = stretchedModel(small, m3.mat3(2))?.pinning(groups).coarse;
  expect(differences(coarse, large.pinning(groups).coarse, "coarse")).toEqual([]);
});
