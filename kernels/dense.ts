// The coarse and the rigid-mode matrices in f64: square, row by row, of which only the lower triangle counts. See math/cholesky.ts.

/** Three rows of the widest coarse matrix. */
const ROW: usize = 8 * 96;
const rows = memory.data(3 * 8 * 96, 16);

export function dot(a: usize, b: usize, count: usize): f64 {
  // prettier-ignore
  let first = f64x2.splat(0), second = first, at: usize = 0;
  for (; at + 32 <= 8 * count; at += 32) {
    first = f64x2.add(first, f64x2.mul(v128.load(a + at), v128.load(b + at)));
    second = f64x2.add(second, f64x2.mul(v128.load(a + at, 16), v128.load(b + at, 16)));
  }
  first = f64x2.add(first, second);
  let sum = f64x2.extract_lane(first, 0) + f64x2.extract_lane(first, 1);
  for (; at < 8 * count; at += 8) sum += load<f64>(a + at) * load<f64>(b + at);
  return sum;
}

export function addScaled(out: usize, values: usize, factor: f64, count: usize): void {
  const pair = f64x2.splat(factor);
  let at: usize = 0;
  for (; at + 16 <= 8 * count; at += 16)
    v128.store(out + at, f64x2.add(v128.load(out + at), f64x2.mul(v128.load(values + at), pair)));
  if (count & 1) store<f64>(out + at, load<f64>(out + at) + load<f64>(values + at) * factor);
}

/** Adds weightₐ·weightᵦ·`block` to each 3×3 block (a, b). */
export function addBlocks(size: usize, weights: usize, block: usize, matrix: usize): void {
  for (let a: usize = 0; a < size; a++) {
    const weight = load<f64>(weights + 8 * a);
    for (let axis: usize = 0; axis < 3; axis++, matrix += 24 * size) {
      const row = rows + ROW * axis;
      for (let at: usize = 0; at < 24; at += 8)
        store<f64>(row + 24 * a + at, weight * load<f64>(block + 24 * axis + at));
      addScaled(matrix, row, weight, 3 * a + axis + 1);
    }
  }
}

/** Leaves L, with its diagonal inverted. A pivot is kept above `floor` times its entry. */
export function factorDense(width: usize, matrix: usize, floor: f64): void {
  for (let row: usize = 0, own = matrix; row < width; row++, own += 8 * width) {
    // Leading zeros stay zero, and in a pile or a chain most rows begin with many.
    let first: usize = 0;
    while (first < row && load<f64>(own + 8 * first) === 0) first++;
    for (let column = first, other = matrix + 8 * width * first; column <= row; column++, other += 8 * width) {
      const entry = load<f64>(own + 8 * column);
      const rest = entry - dot(own + 8 * first, other + 8 * first, column - first);
      store<f64>(
        own + 8 * column,
        column < row ? rest * load<f64>(other + 8 * column) : 1 / sqrt(max(rest, floor * entry)),
      );
    }
  }
}

/** Overwrites `values` with A⁻¹·values. */
export function solveDense(width: usize, factor: usize, values: usize): void {
  for (let row: usize = 0; row < width; row++, factor += 8 * width)
    store<f64>(
      values + 8 * row,
      (load<f64>(values + 8 * row) - dot(factor, values, row)) * load<f64>(factor + 8 * row),
    );
  for (let row = width; row-- > 0;) {
    factor -= 8 * width;
    const value = load<f64>(values + 8 * row) * load<f64>(factor + 8 * row);
    store<f64>(values + 8 * row, value);
    addScaled(values, factor, -value, row);
  }
}
