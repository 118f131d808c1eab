import { expect, test } from "vitest";
import * as m3 from "../../plugin/math/mat3";
import { fromVector, polar, toVector } from "../../plugin/math/rotation";
import * as v3 from "../../plugin/math/vec3";
import { expectNear, GENERIC, product, stretching, TURN } from "./matrices";

test("a quarter turn about z takes x to y", () => {
  expectNear(m3.apply(v3.vec3(), fromVector(m3.mat3(), [0, 0, Math.PI / 2]), [1, 0, 0]), [0, 1, 0], 1e-15);
});

test.each([0, 1e-9, 0.5, 3.1])("a turn of %f rad comes back from its matrix", (angle) => {
  const turn = v3.scale(v3.vec3(), [2 / 7, -3 / 7, 6 / 7], angle);
  expectNear(toVector(v3.vec3(), fromVector(m3.mat3(), turn)), turn, 1e-13 * angle);
});

test.each([
  [1, 1, 1],
  [2, 0.5, 1.1],
  [30, 1, 0.1],
  [1, 1, 1e-4],
  [1e-9, 2e-9, 3e-9],
])("polar finds the rotation behind stretches of %f, %f and %f", (x, y, z) => {
  const R = m3.mat3();
  expect(polar(R, product(TURN, stretching(x, y, z)))).toBe(true);
  expectNear(R, TURN, 1e-12);
});

test.each([0, -1, NaN])("polar declines a stretch of %f", (stretch) => {
  expect(polar(m3.mat3(), stretching(1, 1, stretch))).toBe(false);
});

test("a matrix times its inverse is the identity", () => {
  expectNear(product(GENERIC, m3.invert(m3.mat3(), GENERIC)), m3.mat3(1), 1e-14);
});
