// Four 3×3 matrices at once, with an entry of each in one quad. Row `i` begins at quad 4·i.
import { Quads, statics } from "../memory";
import { Mat3 } from "./mat3";
import { add, dot, minor, mul, plus, splat, transpose } from "./quad";
import { FLAT, POLAR_ITERATIONS } from "./rotation";

export function lanes(): Quads {
  return statics.quads(12);
}

/** From a table with three quads for each matrix. Their fourth lanes come along, as a fourth column. */
export function gather(out: Quads, table: Quads): Quads {
  for (let row = 0; row < 3; row++) transpose(out.from(4 * row), 1, table.from(row), 3);
  return out;
}

/** The opposite of `gather`, with zero in the fourth lanes. */
export function scatter(table: Quads, M: Quads): void {
  for (let row = 0; row < 3; row++) {
    M[4 * row + 3] = f32x4.splat(0);
    transpose(table.from(row), 3, M.from(4 * row), 1);
  }
}

/** Writes the cofactors, and returns the determinant. */
// prettier-ignore
export function cofactor(out: Quads, M: Quads): v128 {
  const a = M[0], b = M[1], c = M[2], d = M[4], e = M[5], f = M[6], g = M[8], h = M[9], i = M[10];
  const x = minor(e, i, f, h), y = minor(f, g, d, i), z = minor(d, h, e, g);
  out[0] = x; out[1] = y; out[2] = z;
  out[4] = minor(h, c, i, b); out[5] = minor(i, a, g, c); out[6] = minor(g, b, h, a);
  out[8] = minor(b, f, c, e); out[9] = minor(c, d, a, f); out[10] = minor(a, e, b, d);
  return dot(a, x, b, y, c, z);
}

function rowProduct(a: Quads, b: Quads): v128 {
  return dot(a[0], b[0], a[1], b[1], a[2], b[2]);
}

export function squaredNorm(M: Quads): v128 {
  return add(add(rowProduct(M, M), rowProduct(M.from(4), M.from(4))), rowProduct(M.from(8), M.from(8)));
}

/** out = a·M + b·N */
export function combine(out: Quads, a: v128, M: Quads, b: v128, N: Quads): void {
  for (let at = 0; at < 12; at += 4) {
    out[at] = plus(mul(a, M[at]), b, N[at]);
    out[at + 1] = plus(mul(a, M[at + 1]), b, N[at + 1]);
    out[at + 2] = plus(mul(a, M[at + 2]), b, N[at + 2]);
  }
}

export function scale(M: Quads, factor: v128): void {
  combine(M, factor, M, f32x4.splat(0), M);
}

/** out = M·Nᵀ */
export function multiplyTranspose(out: Quads, M: Quads, N: Quads): void {
  for (let row = 0; row < 12; row += 4)
    for (let column = 0; column < 3; column++) out[row + column] = rowProduct(M.from(row), N.from(4 * column));
}

const cofactors = lanes();

/** Makes R its own rotation, as `polar` in rotation.ts does, or `fallback` where it has none. */
export function polar(R: Quads, fallback: Mat3): void {
  const size = squaredNorm(R);
  const isSound = f32x4.gt(cofactor(cofactors, R), mul(splat(FLAT), mul(size, f32x4.sqrt(size))));
  for (let entry = 0; entry < 9 && !i32x4.all_true(isSound); entry++) {
    const at = entry + entry / 3;
    R[at] = v128.bitselect(R[at], splat(fallback[entry]), isSound);
  }
  for (let iteration = 0; iteration < POLAR_ITERATIONS; iteration++) {
    const volume = cofactor(cofactors, R);
    const own = f32x4.sqrt(f32x4.div(f32x4.splat(0.75), squaredNorm(R)));
    const other = f32x4.sqrt(f32x4.div(f32x4.splat(0.75), squaredNorm(cofactors)));
    combine(R, own, R, other, cofactors);
    // This is a quarter less a sixth of the two halves' squared distance, and the sum is as near as that square.
    if (i32x4.all_true(f32x4.gt(mul(mul(own, other), volume), f32x4.splat(0.2499997)))) break;
  }
}
