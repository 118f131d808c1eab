// The twin is `eigenOf` in shaders/assemble/plasticity.wgsl.
import { JACOBI_ROTATIONS } from "../shared";
import * as m3 from "./mat3";
import { Mat3 } from "./mat3";
import { orOne } from "./scalar";
import * as v3 from "./vec3";
import { Vec3 } from "./vec3";

const R = m3.mat3();
const half = m3.mat3();

/**
 * Jacobi's method for a symmetric matrix, which is written over. The vectors are columns. Each rotation clears the entry
 * between the first two axes, and then gives the axes each other's places.
 */
export function findEigen(values: Vec3, vectors: Mat3, A: Mat3): void {
  m3.diagonal(vectors, 1);
  for (let rotation = 0; rotation < JACOBI_ROTATIONS; rotation++) {
    const gap = A[4] - A[0];
    const tangent = (2 * A[1]) / orOne(gap + copysign(sqrt(gap * gap + 4 * A[1] * A[1]), gap));
    const cosine = 1 / sqrt(1 + tangent * tangent);
    v3.set(v3.at(R, 0), tangent * cosine, 0, cosine);
    v3.set(v3.at(R, 1), cosine, 0, -tangent * cosine);
    v3.set(v3.at(R, 2), 0, 1, 0);
    m3.transposeMultiply(A, R, m3.multiply(half, A, R));
    m3.multiply(vectors, vectors, R);
  }
  v3.set(values, A[0], A[4], A[8]);
}

/** The symmetric matrix that has these values along the columns of `vectors`. */
export function fromEigen(out: Mat3, values: Vec3, vectors: Mat3): Mat3 {
  for (let entry = 0; entry < 9; entry++) half[entry] = vectors[entry] * values[entry % 3];
  return m3.multiplyTranspose(out, half, vectors);
}
