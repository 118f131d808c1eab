// A 3×3 matrix of f64, row by row. `out` may not be an input unless a function says so.
import { Doubles, Span, statics } from "../memory";
import { set, Vec3 } from "./vec3";

export type Mat3 = Span<f64>;

/** For a module's temporaries: it is never freed. */
export function mat3(): Mat3 {
  return statics.doubles(9);
}

/** Entry `index` of a field of matrices, in place. */
export function at(field: Doubles, index: i32): Mat3 {
  return field.from(9 * index);
}

export function clear(out: Mat3): Mat3 {
  const zero = f64x2.splat(0);
  v128.store(out.address, zero);
  v128.store(out.address, zero, 16);
  v128.store(out.address, zero, 32);
  v128.store(out.address, zero, 48);
  out[8] = 0;
  return out;
}

export function copy(out: Mat3, A: Mat3): Mat3 {
  for (let entry = 0; entry < 9; entry++) out[entry] = A[entry];
  return out;
}

export function addIdentity(out: Mat3, factor: f64): Mat3 {
  out[0] += factor;
  out[4] += factor;
  out[8] += factor;
  return out;
}

export function diagonal(out: Mat3, value: f64): Mat3 {
  return addIdentity(clear(out), value);
}

/** `out` may be `A`. */
export function scale(out: Mat3, A: Mat3, factor: f64): Mat3 {
  for (let entry = 0; entry < 9; entry++) out[entry] = factor * A[entry];
  return out;
}

/** out += factor·A */
// prettier-ignore
export function addScaled(out: Mat3, A: Mat3, factor: f64): Mat3 {
  out[0] += factor * A[0]; out[1] += factor * A[1]; out[2] += factor * A[2];
  out[3] += factor * A[3]; out[4] += factor * A[4]; out[5] += factor * A[5];
  out[6] += factor * A[6]; out[7] += factor * A[7]; out[8] += factor * A[8];
  return out;
}

/** out += factor·a bᵀ */
// prettier-ignore
export function addOuter(out: Mat3, a: Vec3, b: Vec3, factor: f64): Mat3 {
  const x = factor * a[0], y = factor * a[1], z = factor * a[2], u = b[0], v = b[1], w = b[2];
  out[0] += x * u; out[1] += x * v; out[2] += x * w;
  out[3] += y * u; out[4] += y * v; out[5] += y * w;
  out[6] += z * u; out[7] += z * v; out[8] += z * w;
  return out;
}

/** out += factor times the matrix that takes x to a × x. */
// prettier-ignore
export function addCrossing(out: Mat3, a: Vec3, factor: f64): Mat3 {
  const x = factor * a[0], y = factor * a[1], z = factor * a[2];
  out[1] -= z; out[2] += y; out[3] += z; out[5] -= x; out[6] -= y; out[7] += x;
  return out;
}

export function trace(A: Mat3): f64 {
  return A[0] + A[4] + A[8];
}

/** A : B */
export function contract(A: Mat3, B: Mat3): f64 {
  let sum: f64 = 0;
  for (let entry = 0; entry < 9; entry++) sum += A[entry] * B[entry];
  return sum;
}

export function determinant(A: Mat3): f64 {
  return A[0] * (A[4] * A[8] - A[5] * A[7]) + A[1] * (A[5] * A[6] - A[3] * A[8]) + A[2] * (A[3] * A[7] - A[4] * A[6]);
}

/** ∂det A/∂A. `out` may be `A`. */
// prettier-ignore
export function cofactor(out: Mat3, A: Mat3): Mat3 {
  const a = A[0], b = A[1], c = A[2], d = A[3], e = A[4], f = A[5], g = A[6], h = A[7], i = A[8];
  out[0] = e * i - f * h; out[1] = f * g - d * i; out[2] = d * h - e * g;
  out[3] = h * c - i * b; out[4] = i * a - g * c; out[5] = g * b - h * a;
  out[6] = b * f - c * e; out[7] = c * d - a * f; out[8] = a * e - b * d;
  return out;
}

/** `out` may be `A`. */
// prettier-ignore
export function invert(out: Mat3, A: Mat3): Mat3 {
  const a = A[0], b = A[1], c = A[2], d = A[3], e = A[4], f = A[5], g = A[6], h = A[7], i = A[8];
  const x = e * i - f * h, y = f * g - d * i, z = d * h - e * g;
  const factor = 1 / (a * x + b * y + c * z);
  out[0] = factor * x; out[1] = factor * (h * c - i * b); out[2] = factor * (b * f - c * e);
  out[3] = factor * y; out[4] = factor * (i * a - g * c); out[5] = factor * (c * d - a * f);
  out[6] = factor * z; out[7] = factor * (g * b - h * a); out[8] = factor * (a * e - b * d);
  return out;
}

/** A·B. `out` may be either. */
// prettier-ignore
export function multiply(out: Mat3, A: Mat3, B: Mat3): Mat3 {
  const b0 = B[0], b1 = B[1], b2 = B[2], b3 = B[3], b4 = B[4], b5 = B[5], b6 = B[6], b7 = B[7], b8 = B[8];
  for (let row = 0; row < 9; row += 3) {
    const x = A[row], y = A[row + 1], z = A[row + 2];
    set(out.from(row), x * b0 + y * b3 + z * b6, x * b1 + y * b4 + z * b7, x * b2 + y * b5 + z * b8);
  }
  return out;
}

/** Aᵀ·B */
// prettier-ignore
export function transposeMultiply(out: Mat3, A: Mat3, B: Mat3): Mat3 {
  const b0 = B[0], b1 = B[1], b2 = B[2], b3 = B[3], b4 = B[4], b5 = B[5], b6 = B[6], b7 = B[7], b8 = B[8];
  for (let row = 0; row < 3; row++) {
    const x = A[row], y = A[3 + row], z = A[6 + row];
    set(out.from(3 * row), x * b0 + y * b3 + z * b6, x * b1 + y * b4 + z * b7, x * b2 + y * b5 + z * b8);
  }
  return out;
}

/** A·Bᵀ. `out` may be either. */
// prettier-ignore
export function multiplyTranspose(out: Mat3, A: Mat3, B: Mat3): Mat3 {
  const b0 = B[0], b1 = B[3], b2 = B[6], b3 = B[1], b4 = B[4], b5 = B[7], b6 = B[2], b7 = B[5], b8 = B[8];
  for (let row = 0; row < 9; row += 3) {
    const x = A[row], y = A[row + 1], z = A[row + 2];
    set(out.from(row), x * b0 + y * b3 + z * b6, x * b1 + y * b4 + z * b7, x * b2 + y * b5 + z * b8);
  }
  return out;
}

/** A·v. `out` may be `v`. */
// prettier-ignore
export function apply(out: Vec3, A: Mat3, v: Vec3): Vec3 {
  const x = v[0], y = v[1], z = v[2];
  return set(out, A[0] * x + A[1] * y + A[2] * z, A[3] * x + A[4] * y + A[5] * z, A[6] * x + A[7] * y + A[8] * z);
}

/** Aᵀ·v. `out` may be `v`. */
// prettier-ignore
export function applyTranspose(out: Vec3, A: Mat3, v: Vec3): Vec3 {
  const x = v[0], y = v[1], z = v[2];
  return set(out, A[0] * x + A[3] * y + A[6] * z, A[1] * x + A[4] * y + A[7] * z, A[2] * x + A[5] * y + A[8] * z);
}
