// What a step begins with: a survey of a solid's points, and from it each node's rotation and diagonal block.
// The twins are `surveyElement` and `orientNode` in the shaders. See node-frames.ts for the tables.

const QUAD: usize = 16;
const MATRIX: usize = 72;
/** A node's matrix is three quads. */
const BLOCK: usize = 3 * QUAD;
/** Below this det F ÷ |F|³ a matrix is too flat to name a rotation. */
const FLAT: f32 = 1e-6;
const POLAR_ITERATIONS = 20;

/** Matrices of four nodes, with an entry of each in one quad. Row `i` begins at quad 4·i. */
const R = memory.data(16 * 12, 16);
const A = memory.data(16 * 12, 16);
const B = memory.data(16 * 12, 16);

function entry(matrix: usize, index: usize): f64 {
  return load<f64>(matrix + 8 * index);
}

function squares(x: f64, y: f64, z: f64): f64 {
  return x * x + y * y + z * z;
}

function narrowSum(a: usize, b: usize): v128 {
  const pair = f32x4.demote_f64x2_zero(f64x2.add(v128.load(a), v128.load(b)));
  const last = f32x4.demote_f64x2_zero(f64x2.add(v128.load64_zero(a, 16), v128.load64_zero(b, 16)));
  return f32x4.shuffle(pair, last, 0, 1, 4, 5);
}

function plus(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

/**
 * Adds the identity to `starts`, and returns the volume that is inside out there, or infinity if J is anywhere below
 * `leastVolume`. Adds each element's F after `changes` to the rows in its nodes' `means`, and raises the last lane of
 * their first rows to its stiffening.
 */
// prettier-ignore
export function surveyElements(
  elements: usize, size: usize, points: usize, members: usize, weights: usize, leastVolume: f64,
  starts: usize, changes: usize, means: usize,
): f64 {
  let inverted: f64 = 0;
  for (let element: usize = 0; element < elements; element++) {
    let first = f32x4.splat(0), second = first, third = first, stretch: f64 = 0;
    for (let point: usize = 0; point < points; point++, starts += MATRIX, changes += MATRIX, weights += 8) {
      const share = f32x4.splat(<f32>load<f64>(weights));
      first = plus(first, share, f32x4.add(narrowSum(starts, changes), f32x4(1, 0, 0, 0)));
      second = plus(second, share, f32x4.add(narrowSum(starts + 24, changes + 24), f32x4(0, 1, 0, 0)));
      third = plus(third, share, f32x4.add(narrowSum(starts + 48, changes + 48), f32x4(0, 0, 1, 0)));
      const a = entry(starts, 0) + 1, b = entry(starts, 1), c = entry(starts, 2);
      const d = entry(starts, 3), e = entry(starts, 4) + 1, f = entry(starts, 5);
      const g = entry(starts, 6), h = entry(starts, 7), i = entry(starts, 8) + 1;
      store<f64>(starts, a); store<f64>(starts, e, 32); store<f64>(starts, i, 64);
      const x = e * i - f * h, y = f * g - d * i, z = d * h - e * g;
      const J = a * x + b * y + c * z;
      if (J < 0) inverted += J < leastVolume ? Infinity : load<f64>(weights);
      stretch += squares(x, y, z) + squares(h * c - i * b, i * a - g * c, g * b - h * a)
        + squares(b * f - c * e, c * d - a * f, a * e - b * d);
    }
    const stiffening = f32x4.splat(<f32>(stretch / <f64>(3 * points)));
    for (const end = members + 4 * size; members < end; members += 4) {
      const mean = means + BLOCK * load<u32>(members);
      const row = v128.load(mean);
      v128.store(mean, f32x4.shuffle(f32x4.add(row, first), f32x4.pmax(row, stiffening), 0, 1, 2, 7));
      v128.store(mean, f32x4.add(v128.load(mean, 16), second), 16);
      v128.store(mean, f32x4.add(v128.load(mean, 32), third), 32);
    }
  }
  return inverted;
}

function at(matrix: usize, row: usize, column: usize): v128 {
  return v128.load(matrix + QUAD * (4 * row + column));
}

function put(matrix: usize, row: usize, column: usize, value: v128): void {
  v128.store(matrix + QUAD * (4 * row + column), value);
}

function dot(a: v128, x: v128, b: v128, y: v128, c: v128, z: v128): v128 {
  return plus(plus(f32x4.mul(a, x), b, y), c, z);
}

function minor(a: v128, x: v128, b: v128, y: v128): v128 {
  return f32x4.sub(f32x4.mul(a, x), f32x4.mul(b, y));
}

/** Four quads that are `from` bytes apart become four that are `to` apart. */
// prettier-ignore
function transpose(source: usize, from: usize, out: usize, to: usize): void {
  const a = v128.load(source), b = v128.load(source + from), c = v128.load(source + 2 * from), d = v128.load(source + 3 * from);
  const near = f32x4.shuffle(a, b, 0, 4, 1, 5), far = f32x4.shuffle(c, d, 0, 4, 1, 5);
  const nearEnd = f32x4.shuffle(a, b, 2, 6, 3, 7), farEnd = f32x4.shuffle(c, d, 2, 6, 3, 7);
  v128.store(out, f32x4.shuffle(near, far, 0, 1, 4, 5));
  v128.store(out + to, f32x4.shuffle(near, far, 2, 3, 6, 7));
  v128.store(out + 2 * to, f32x4.shuffle(nearEnd, farEnd, 0, 1, 4, 5));
  v128.store(out + 3 * to, f32x4.shuffle(nearEnd, farEnd, 2, 3, 6, 7));
}

function gatherRows(table: usize, matrix: usize): void {
  for (let row: usize = 0; row < 3; row++) transpose(table + QUAD * row, BLOCK, matrix + 4 * QUAD * row, QUAD);
}

function scatterRows(matrix: usize, table: usize): void {
  for (let row: usize = 0; row < 3; row++) transpose(matrix + 4 * QUAD * row, QUAD, table + QUAD * row, BLOCK);
}

/** Writes the cofactors, and returns the determinant. */
// prettier-ignore
function cofactor(M: usize, out: usize): v128 {
  const a = at(M, 0, 0), b = at(M, 0, 1), c = at(M, 0, 2), d = at(M, 1, 0), e = at(M, 1, 1);
  const f = at(M, 1, 2), g = at(M, 2, 0), h = at(M, 2, 1), i = at(M, 2, 2);
  const x = minor(e, i, f, h), y = minor(f, g, d, i), z = minor(d, h, e, g);
  put(out, 0, 0, x); put(out, 0, 1, y); put(out, 0, 2, z);
  put(out, 1, 0, minor(h, c, i, b)); put(out, 1, 1, minor(i, a, g, c)); put(out, 1, 2, minor(g, b, h, a));
  put(out, 2, 0, minor(b, f, c, e)); put(out, 2, 1, minor(c, d, a, f)); put(out, 2, 2, minor(a, e, b, d));
  return dot(a, x, b, y, c, z);
}

function rowProduct(M: usize, row: usize, N: usize, other: usize): v128 {
  return dot(at(M, row, 0), at(N, other, 0), at(M, row, 1), at(N, other, 1), at(M, row, 2), at(N, other, 2));
}

function squaredNorm(M: usize): v128 {
  return f32x4.add(f32x4.add(rowProduct(M, 0, M, 0), rowProduct(M, 1, M, 1)), rowProduct(M, 2, M, 2));
}

/** out = a·M + b·N */
function combine(out: usize, a: v128, M: usize, b: v128, N: usize): void {
  for (let row: usize = 0; row < 3; row++) {
    put(out, row, 0, plus(f32x4.mul(a, at(M, row, 0)), b, at(N, row, 0)));
    put(out, row, 1, plus(f32x4.mul(a, at(M, row, 1)), b, at(N, row, 1)));
    put(out, row, 2, plus(f32x4.mul(a, at(M, row, 2)), b, at(N, row, 2)));
  }
}

/** out = M·Nᵀ */
function multiplyTranspose(out: usize, M: usize, N: usize): void {
  for (let row: usize = 0; row < 3; row++) {
    put(out, row, 0, rowProduct(M, row, N, 0));
    put(out, row, 1, rowProduct(M, row, N, 1));
    put(out, row, 2, rowProduct(M, row, N, 2));
  }
}

/** Makes R its own rotation, as `polar` in math/rotation.ts does, or the f64 matrix `fallback` where it has none. */
function polar(fallback: usize): void {
  const square = squaredNorm(R);
  const least = f32x4.mul(f32x4.splat(FLAT), f32x4.mul(square, f32x4.sqrt(square)));
  const isSound = f32x4.gt(cofactor(R, A), least);
  for (let index: usize = 0; index < 9 && !i32x4.all_true(isSound); index++) {
    const other = f32x4.splat(<f32>entry(fallback, index));
    put(R, index / 3, index % 3, v128.bitselect(at(R, index / 3, index % 3), other, isSound));
  }
  for (let iteration = 0; iteration < POLAR_ITERATIONS; iteration++) {
    const volume = cofactor(R, A);
    const own = f32x4.sqrt(f32x4.div(f32x4.splat(0.75), squaredNorm(R)));
    const other = f32x4.sqrt(f32x4.div(f32x4.splat(0.75), squaredNorm(A)));
    combine(R, own, R, other, A);
    // This is a quarter less a sixth of the two halves' squared distance, and the sum is as near as that square.
    if (i32x4.all_true(f32x4.gt(f32x4.mul(f32x4.mul(own, other), volume), f32x4.splat(0.2499997)))) break;
  }
}

/**
 * `means` are as `surveyElements` left them, divided by `scale`, and become the rows of the rotations. The last lane
 * of the first row of `moments` is the node's mass. `count` is a multiple of four.
 */
// prettier-ignore
export function orientNodes(
  count: usize, moments: usize, fallback: usize, scale: f32, mu: f32, lambda: f32, inertia: f32,
  means: usize, columns: usize, diagonals: usize, inverses: usize,
): void {
  const zero = f32x4.splat(0), one = f32x4.splat(1);
  for (let node: usize = 0; node < BLOCK * count; node += 4 * BLOCK) {
    gatherRows(means + node, R);
    const stiffening = f32x4.pmax(one, at(R, 0, 3));
    combine(R, f32x4.splat(scale), R, zero, R);
    polar(fallback);
    scatterRows(R, means + node);
    for (let column: usize = 0; column < 3; column++) {
      put(A, column, 0, at(R, 0, column)); put(A, column, 1, at(R, 1, column)); put(A, column, 2, at(R, 2, column));
    }
    scatterRows(A, columns + node);

    // The moments are symmetric.
    gatherRows(moments + node, A);
    const mass = f32x4.mul(f32x4.splat(inertia), at(A, 0, 3));
    const even = plus(mass, f32x4.splat(mu), f32x4.add(f32x4.add(at(A, 0, 0), at(A, 1, 1)), at(A, 2, 2)));
    multiplyTranspose(B, R, A);
    multiplyTranspose(A, B, R);
    // Over `even`, so that the determinant stays within f32 for any modulus.
    const gain = f32x4.div(f32x4.mul(f32x4.splat(lambda + mu), stiffening), even);
    combine(A, gain, A, zero, A);
    for (let axis: usize = 0; axis < 3; axis++) put(A, axis, axis, f32x4.add(at(A, axis, axis), one));
    const volume = cofactor(A, B);
    combine(B, f32x4.div(one, f32x4.mul(volume, even)), B, zero, B);
    combine(A, even, A, zero, A);
    scatterRows(A, diagonals + node);
    scatterRows(B, inverses + node);
  }
}
