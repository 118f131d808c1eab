import { test } from "vitest";
import * as m3 from "../../plugin/math/mat3";
import type { Mat3 } from "../../plugin/math/mat3";
import { fromVector } from "../../plugin/math/rotation";
import MATRIX_WGSL from "../../shaders/math/matrix.wgsl?raw";
import { expectNear, product, stretching, TURN } from "./matrices";
import PROBE_WGSL from "./probe.wgsl?raw";
import { FLOATS_PER_MATRIX, packMatrix, runProbe, unpackMatrix } from "./run-probe";

async function probe(A: Mat3, turn = [0, 0, 0]) {
  const [answer] = await runProbe(MATRIX_WGSL + PROBE_WGSL, [[...packMatrix(A), ...turn, 0]], 3 * FLOATS_PER_MATRIX);
  return { rotation: unpackMatrix(answer, 0), inverse: unpackMatrix(answer, 1), turnChanges: unpackMatrix(answer, 2) };
}

test("polar finds the rotation, and falls back where there is none", async () => {
  for (const stretch of [stretching(1, 1, 1), stretching(2, 0.5, 1.1), stretching(3, 1, 0.01)]) {
    expectNear((await probe(product(TURN, stretch))).rotation, TURN, 2e-6);
  }
  for (const height of [0, -1]) {
    expectNear((await probe(product(TURN, stretching(1, 1, height)))).rotation, m3.mat3(1), 0);
  }
});

test.each([1e-15, 1, 1e15])("a positive matrix of size %f is inverted", async (size) => {
  const A = stretching(size, 3 * size, 10 * size);
  expectNear(product(A, (await probe(A)).inverse), m3.mat3(1), 1e-5);
});

// Past the series, WGSL promises its sine only to 2⁻¹¹.
test.each([
  [1e-6, 1e-12],
  [0.3, 3e-7],
  [0.33, 2 ** -10],
  [3, 2 ** -10],
])("a turn of %f rad moves a vector as its matrix does", async (angle, tolerance) => {
  const turn = [2 / 7, -3 / 7, 6 / 7].map((part) => part * angle);
  expectNear((await probe(TURN, turn)).turnChanges, m3.addIdentity(fromVector(m3.mat3(), turn), -1), tolerance);
});
