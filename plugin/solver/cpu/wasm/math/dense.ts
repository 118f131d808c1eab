// Square matrices in f64, row by row, of which only the lower triangle counts.
import { Doubles } from "../memory";
import { PIVOT_FLOOR } from "../shared";
import { combine, dot } from "./field";

/** Leaves L, with its diagonal inverted. */
export function factorDense(matrix: Doubles, width: i32): void {
  for (let row = 0; row < width; row++) {
    const own = matrix.from(row * width);
    // Leading zeros stay zero, and in a pile or a chain most rows begin with many.
    let first = 0;
    while (first < row && own[first] === 0) first++;
    for (let column = first; column <= row; column++) {
      const other = matrix.from(column * width);
      const entry = own[column];
      const rest = entry - dot(own.from(first), other.from(first), column - first);
      own[column] = column < row ? rest * other[column] : 1 / sqrt(max(rest, PIVOT_FLOOR * entry));
    }
  }
}

/** Overwrites `values` with A⁻¹·values. */
export function solveDense(factor: Doubles, width: i32, values: Doubles): void {
  for (let row = 0; row < width; row++) {
    const own = factor.from(row * width);
    values[row] = (values[row] - dot(own, values, row)) * own[row];
  }
  for (let row = width - 1; row >= 0; row--) {
    const own = factor.from(row * width);
    values[row] *= own[row];
    combine(values, values, own, -values[row], row);
  }
}

/** Overwrites a symmetric 3×3 matrix with the inverse of its Cholesky factor. */
export function invertRoot(A: Doubles): Doubles {
  factorDense(A, 3);
  A[1] = A[2] = A[5] = 0;
  A[3] *= -A[0] * A[4];
  A[6] = -(A[6] * A[0] + A[7] * A[3]) * A[8];
  A[7] *= -A[4] * A[8];
  return A;
}
