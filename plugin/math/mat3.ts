import { set, type Numbers, type Vec3 } from "./vec3";

/** A 3×3 matrix, row by row. `out` may not be an input unless a function says so. */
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

export function clear(out: Mat3): Mat3 {
  for (let entry = 0; entry < 9; entry++) out[entry] = 0;
  return out;
}

/** out += factor·A */
export function addScaled(out: Mat3, A: Numbers, factor: number): Mat3 {
  for (let entry = 0; entry < 9; entry++) out[entry] += factor * A[entry];
  return out;
}

/** out += factor·a bᵀ */
export function addOuter(out: Mat3, a: Numbers, b: Numbers, factor: number): Mat3 {
  for (let row = 0; row < 3; row++) {
    for (let column = 0; column < 3; column++) out[3 * row + column] += factor * a[row] * b[column];
  }
  return out;
}

/** Reads entry `index` of a field that holds one matrix an entry. */
export function load(out: Mat3, field: Numbers, index: number): Mat3 {
  for (let entry = 0; entry < 9; entry++) out[entry] = field[9 * index + entry];
  return out;
}

export function store(field: Float64Array, index: number, A: Numbers): void {
  for (let entry = 0; entry < 9; entry++) field[9 * index + entry] = A[entry];
}

/** field[index] += factor·A */
export function scatter(field: Float64Array, index: number, A: Numbers, factor: number): void {
  for (let entry = 0; entry < 9; entry++) field[9 * index + entry] += factor * A[entry];
}

export function trace(A: Numbers): number {
  return A[0] + A[4] + A[8];
}

/** A : B */
export function contract(A: Numbers, B: Numbers): number {
  let sum = 0;
  for (let entry = 0; entry < 9; entry++) sum += A[entry] * B[entry];
  return sum;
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

const cofactors = mat3();

/** `out` may be `A`. */
export function invert(out: Mat3, A: Numbers): Mat3 {
  const factor = 1 / determinant(A);
  cofactor(cofactors, A);
  for (let row = 0; row < 3; row++) {
    for (let column = 0; column < 3; column++) out[3 * row + column] = factor * cofactors[3 * column + row];
  }
  return out;
}

/** A·B */
export function multiply(out: Mat3, A: Numbers, B: Numbers): Mat3 {
  for (let row = 0; row < 9; row += 3) {
    for (let column = 0; column < 3; column++) {
      out[row + column] = A[row] * B[column] + A[row + 1] * B[3 + column] + A[row + 2] * B[6 + column];
    }
  }
  return out;
}

/** Aᵀ·B */
export function transposeMultiply(out: Mat3, A: Numbers, B: Numbers): Mat3 {
  for (let row = 0; row < 3; row++) {
    for (let column = 0; column < 3; column++) {
      out[3 * row + column] = A[row] * B[column] + A[3 + row] * B[3 + column] + A[6 + row] * B[6 + column];
    }
  }
  return out;
}

/** A·Bᵀ */
export function multiplyTranspose(out: Mat3, A: Numbers, B: Numbers): Mat3 {
  for (let row = 0; row < 9; row += 3) {
    for (let column = 0; column < 3; column++) {
      out[row + column] = A[row] * B[3 * column] + A[row + 1] * B[3 * column + 1] + A[row + 2] * B[3 * column + 2];
    }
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
