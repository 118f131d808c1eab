import { expect, test } from "vitest";
import { factorCholesky, solveCholesky } from "../../plugin/math/cholesky";
import { expectNear } from "./matrices";

test("the factor of min(i, j) is a triangle of ones", () => {
  const matrix = Float64Array.of(1, 1, 1, 1, 2, 2, 1, 2, 3);
  factorCholesky(matrix, 3);
  expect([0, 3, 4, 6, 7, 8].map((entry) => matrix[entry])).toEqual([1, 1, 1, 1, 1, 1]);
});

test("a string under an even load hangs in a parabola", () => {
  const size = 40;
  const matrix = Float64Array.from(
    { length: size * size },
    (_, entry) => [2, -1][Math.abs(Math.floor(entry / size) - (entry % size))] ?? 0,
  );
  const values = new Float64Array(size).fill(2);
  factorCholesky(matrix, size);
  solveCholesky(matrix, size, values);
  expectNear(
    values,
    values.map((_, index) => (index + 1) * (size - index)),
    1e-10,
  );
});

test("a singular matrix still solves a system that has a solution", () => {
  const matrix = Float64Array.of(1, -1, -1, 1);
  const values = Float64Array.of(3, -3);
  factorCholesky(matrix, 2);
  solveCholesky(matrix, 2, values);
  expect(values[0] - values[1]).toBeCloseTo(3, 9);
});
