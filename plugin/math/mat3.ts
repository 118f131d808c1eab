import { set, type Numbers, type Vec3 } from "./vec3";

/** A 3×3 matrix, row by row. `out` may not be an input unless a function says so. V8 does not unroll loops. */
export type Mat3 = Float64Array;

export function mat3(diagonal: number = 0): Mat3 {
  return addIdentity(new Float64Array(9), diagonal);
}

export function addIdentity(out: Mat3, factor: number): Mat3 {
  out[0] += factor;
  out[4] += factor;
  out[8] += factor;
  return out;
}

// prettier-ignore
export function clear(out: Mat3): Mat3 {
  out[0] = out[1] = out[2] = out[3] = out[4] = out[5] = out[6] = out[7] = out[8] = 0;
  return out;
}

/** out += factor·A */
// prettier-ignore
export function addScaled(out: Mat3, A: Numbers, factor: number): Mat3 {
  out[0] += factor * A[0]; out[1] += factor * A[1]; out[2] += factor * A[2];
  out[3] += factor * A[3]; out[4] += factor * A[4]; out[5] += factor * A[5];
  out[6] += factor * A[6]; out[7] += factor * A[7]; out[8] += factor * A[8];
  return out;
}

/** out += factor·a bᵀ */
// prettier-ignore
export function addOuter(out: Mat3, a: Numbers, b: Numbers, factor: number): Mat3 {
  const x = factor * a[0], y = factor * a[1], z = factor * a[2], u = b[0], v = b[1], w = b[2];
  out[0] += x * u; out[1] += x * v; out[2] += x * w;
  out[3] += y * u; out[4] += y * v; out[5] += y * w;
  out[6] += z * u; out[7] += z * v; out[8] += z * w;
  return out;
}

/** Reads entry `index` of a field that holds one matrix an entry. */
// prettier-ignore
export function load(out: Mat3, field: Numbers, index: number): Mat3 {
  const at = 9 * index;
  out[0] = field[at]; out[1] = field[at + 1]; out[2] = field[at + 2];
  out[3] = field[at + 3]; out[4] = field[at + 4]; out[5] = field[at + 5];
  out[6] = field[at + 6]; out[7] = field[at + 7]; out[8] = field[at + 8];
  return out;
}

// prettier-ignore
export function store(field: Float64Array, index: number, A: Numbers): void {
  const at = 9 * index;
  field[at] = A[0]; field[at + 1] = A[1]; field[at + 2] = A[2];
  field[at + 3] = A[3]; field[at + 4] = A[4]; field[at + 5] = A[5];
  field[at + 6] = A[6]; field[at + 7] = A[7]; field[at + 8] = A[8];
}

/** field[index] += factor·A */
// prettier-ignore
export function scatter(field: Float64Array, index: number, A: Numbers, factor: number): void {
  const at = 9 * index;
  field[at] += factor * A[0]; field[at + 1] += factor * A[1]; field[at + 2] += factor * A[2];
  field[at + 3] += factor * A[3]; field[at + 4] += factor * A[4]; field[at + 5] += factor * A[5];
  field[at + 6] += factor * A[6]; field[at + 7] += factor * A[7]; field[at + 8] += factor * A[8];
}

export function trace(A: Numbers): number {
  return A[0] + A[4] + A[8];
}

/** A : B */
// prettier-ignore
export function contract(A: Numbers, B: Numbers): number {
  return A[0] * B[0] + A[1] * B[1] + A[2] * B[2]
    + A[3] * B[3] + A[4] * B[4] + A[5] * B[5]
    + A[6] * B[6] + A[7] * B[7] + A[8] * B[8];
}

export function determinant(A: Numbers): number {
  return A[0] * (A[4] * A[8] - A[5] * A[7]) + A[1] * (A[5] * A[6] - A[3] * A[8]) + A[2] * (A[3] * A[7] - A[4] * A[6]);
}

/** ∂det A/∂A, which is det A·A⁻ᵀ where A has an inverse. */
export function cofactor(out: Mat3, A: Numbers): Mat3 {
  out[0] = A[4] * A[8] - A[5] * A[7];
  out[1] = A[5] * A[6] - A[3] * A[8];
  out[2] = A[3] * A[7] - A[4] * A[6];
  out[3] = A[7] * A[2] - A[8] * A[1];
  out[4] = A[8] * A[0] - A[6] * A[2];
  out[5] = A[6] * A[1] - A[7] * A[0];
  out[6] = A[1] * A[5] - A[2] * A[4];
  out[7] = A[2] * A[3] - A[0] * A[5];
  out[8] = A[0] * A[4] - A[1] * A[3];
  return out;
}

/** `out` may be `A`. */
// prettier-ignore
export function invert(out: Mat3, A: Numbers): Mat3 {
  const a = A[0], b = A[1], c = A[2], d = A[3], e = A[4], f = A[5], g = A[6], h = A[7], i = A[8];
  const x = e * i - f * h, y = f * g - d * i, z = d * h - e * g;
  const factor = 1 / (a * x + b * y + c * z);
  out[0] = factor * x; out[1] = factor * (h * c - i * b); out[2] = factor * (b * f - c * e);
  out[3] = factor * y; out[4] = factor * (i * a - g * c); out[5] = factor * (c * d - a * f);
  out[6] = factor * z; out[7] = factor * (g * b - h * a); out[8] = factor * (a * e - b * d);
  return out;
}

/** A·B */
// prettier-ignore
export function multiply(out: Mat3, A: Numbers, B: Numbers): Mat3 {
  const b0 = B[0], b1 = B[1], b2 = B[2], b3 = B[3], b4 = B[4], b5 = B[5], b6 = B[6], b7 = B[7], b8 = B[8];
  for (let row = 0; row < 3; row++) {
    const x = A[3 * row], y = A[3 * row + 1], z = A[3 * row + 2];
    out[3 * row] = x * b0 + y * b3 + z * b6;
    out[3 * row + 1] = x * b1 + y * b4 + z * b7;
    out[3 * row + 2] = x * b2 + y * b5 + z * b8;
  }
  return out;
}

/** Aᵀ·B */
// prettier-ignore
export function transposeMultiply(out: Mat3, A: Numbers, B: Numbers): Mat3 {
  const b0 = B[0], b1 = B[1], b2 = B[2], b3 = B[3], b4 = B[4], b5 = B[5], b6 = B[6], b7 = B[7], b8 = B[8];
  for (let row = 0; row < 3; row++) {
    const x = A[row], y = A[3 + row], z = A[6 + row];
    out[3 * row] = x * b0 + y * b3 + z * b6;
    out[3 * row + 1] = x * b1 + y * b4 + z * b7;
    out[3 * row + 2] = x * b2 + y * b5 + z * b8;
  }
  return out;
}

/** A·Bᵀ */
// prettier-ignore
export function multiplyTranspose(out: Mat3, A: Numbers, B: Numbers): Mat3 {
  const b0 = B[0], b1 = B[3], b2 = B[6], b3 = B[1], b4 = B[4], b5 = B[7], b6 = B[2], b7 = B[5], b8 = B[8];
  for (let row = 0; row < 3; row++) {
    const x = A[3 * row], y = A[3 * row + 1], z = A[3 * row + 2];
    out[3 * row] = x * b0 + y * b3 + z * b6;
    out[3 * row + 1] = x * b1 + y * b4 + z * b7;
    out[3 * row + 2] = x * b2 + y * b5 + z * b8;
  }
  return out;
}

/** A·v, with A at entry `index` of a field of matrices. `out` may be `v`. */
export function apply(out: Vec3, A: Numbers, v: Numbers, index: number = 0): Vec3 {
  const at = 9 * index;
  return set(
    out,
    A[at] * v[0] + A[at + 1] * v[1] + A[at + 2] * v[2],
    A[at + 3] * v[0] + A[at + 4] * v[1] + A[at + 5] * v[2],
    A[at + 6] * v[0] + A[at + 7] * v[1] + A[at + 8] * v[2],
  );
}

/** Aᵀ·v, as `apply`. */
export function applyTranspose(out: Vec3, A: Numbers, v: Numbers, index: number = 0): Vec3 {
  const at = 9 * index;
  return set(
    out,
    A[at] * v[0] + A[at + 3] * v[1] + A[at + 6] * v[2],
    A[at + 1] * v[0] + A[at + 4] * v[1] + A[at + 7] * v[2],
    A[at + 2] * v[0] + A[at + 5] * v[1] + A[at + 8] * v[2],
  );
}

/** out += factor times the matrix that takes x to a × x. */
// prettier-ignore
export function addCrossing(out: Mat3, a: Numbers, factor: number): Mat3 {
  const x = factor * a[0], y = factor * a[1], z = factor * a[2];
  out[1] -= z; out[2] += y; out[3] += z; out[5] -= x; out[6] -= y; out[7] += x;
  return out;
}
