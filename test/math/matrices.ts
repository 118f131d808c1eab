import { expect } from "vitest";
import * as m3 from "../../plugin/math/mat3";
import type { Mat3 } from "../../plugin/math/mat3";
import { fromVector } from "../../plugin/math/rotation";

export const TURN = fromVector(m3.mat3(), [0.7, -1.1, 0.4]);
const OTHER_TURN = fromVector(m3.mat3(), [-0.3, 0.5, 0.9]);

/** A matrix with no symmetry and no zero to hide a slip behind. */
export const GENERIC = Float64Array.of(0.3, -0.8, 0.5, 0.2, 0.9, -0.4, 0.7, 0.1, -0.6);

export function product(...factors: Mat3[]): Mat3 {
  return factors.reduce((A, B) => m3.multiply(m3.mat3(), A, B));
}

export function plus(A: Mat3, B: Mat3, factor: number): Mat3 {
  return m3.addScaled(A.slice(), B, factor);
}

/** The symmetric matrix with these principal stretches along oblique axes. */
export function stretching(x: number, y: number, z: number): Mat3 {
  return m3.multiplyTranspose(m3.mat3(), product(OTHER_TURN, Float64Array.of(x, 0, 0, 0, y, 0, 0, 0, z)), OTHER_TURN);
}

export function largest(values: ArrayLike<number>): number {
  return Array.from(values).reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

export function expectNear(found: ArrayLike<number>, expected: ArrayLike<number>, tolerance: number, label?: string) {
  expect(found.length).toBe(expected.length);
  expect(largest(Array.from(found, (value, index) => value - expected[index])), label).toBeLessThanOrEqual(tolerance);
}
