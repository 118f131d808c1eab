/** A pivot is kept above this share of its diagonal entry, so that rounding cannot make a factor indefinite. */
export const PIVOT_FLOOR = 1e-13;

/** Overwrites the lower triangle of a symmetric `size`×`size` matrix with L, where A = L·Lᵀ. */
export function factorCholesky(matrix: Float64Array, size: number): void {
  for (let row = 0; row < size; row++) {
    const rowStart = row * size;
    for (let column = 0; column <= row; column++) {
      const columnStart = column * size;
      const entry = matrix[rowStart + column];
      let sum = entry;
      for (let k = 0; k < column; k++) sum -= matrix[rowStart + k] * matrix[columnStart + k];
      matrix[rowStart + column] =
        column < row ? sum / matrix[columnStart + column] : Math.sqrt(Math.max(sum, PIVOT_FLOOR * entry));
    }
  }
}

/** Overwrites `values` with A⁻¹·values. */
export function solveCholesky(factor: Float64Array, size: number, values: Float64Array): void {
  for (let row = 0; row < size; row++) {
    const rowStart = row * size;
    let sum = values[row];
    for (let k = 0; k < row; k++) sum -= factor[rowStart + k] * values[k];
    values[row] = sum / factor[rowStart + row];
  }
  for (let row = size - 1; row >= 0; row--) {
    const rowStart = row * size;
    const value = (values[row] /= factor[rowStart + row]);
    for (let k = 0; k < row; k++) values[k] -= factor[rowStart + k] * value;
  }
}
