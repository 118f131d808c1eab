// How a beam or a shell splits its strain, in the frames of fem/thin/thin-model.ts.
import * as m3 from "../math/mat3";
import { Mat3 } from "../math/mat3";
import { dot3, orOne, square } from "../math/scalar";
import { LEAST_SQUARED_STRETCH } from "../shared";

function root(squared: f64): f64 {
  return sqrt(max(squared, LEAST_SQUARED_STRETCH));
}

/** The upper triangular F that has the Green–Lagrange strain E. A material cannot tell it from any other. */
export function stretchOf(out: Mat3, E: Mat3): Mat3 {
  m3.clear(out);
  out[0] = root(1 + 2 * E[0]);
  out[1] = (2 * E[1]) / out[0];
  out[2] = (2 * E[2]) / out[0];
  out[4] = root(1 + 2 * E[4] - square(out[1]));
  out[5] = (2 * E[5] - out[1] * out[2]) / out[4];
  out[8] = root(1 + 2 * E[8] - square(out[2]) - square(out[5]));
  return out;
}

/** A stiffness against turning that is never negative: a stress's tension along the body, and its size across. */
export function tensionOf(out: Mat3, S: Mat3, isBeam: bool): void {
  const inPlane = dot3(S[0], S[0], S[4], S[4], S[1], S[1]);
  const across = sqrt(square(S[2]) + square(S[5]) + (isBeam ? inPlane : square(S[8])));
  m3.diagonal(out, across);
  if (isBeam) {
    out[8] = max(S[8], 0);
    return;
  }
  const mean = (S[0] + S[4]) / 2;
  const half = (S[0] - S[4]) / 2;
  const radius = sqrt(square(half) + square(S[1]));
  const most = max(mean + radius, 0);
  const least = max(mean - radius, 0);
  const share = (most - least) / orOne(2 * radius);
  out[0] = (most + least) / 2 + share * half;
  out[4] = (most + least) / 2 - share * half;
  out[1] = share * S[1];
  out[3] = share * S[1];
}

/** The symmetric part of Aᵀ·B. */
export function symmetricProduct(out: Mat3, A: Mat3, B: Mat3): Mat3 {
  m3.transposeMultiply(out, A, B);
  out[1] = out[3] = (out[1] + out[3]) / 2;
  out[2] = out[6] = (out[2] + out[6]) / 2;
  out[5] = out[7] = (out[5] + out[7]) / 2;
  return out;
}

/** Entry `mode` of curvaturesᵀ·gradient. */
export function bendingOf(curvatures: Mat3, gradient: Mat3, mode: i32): f64 {
  const own = curvatures.from(mode / 3);
  const axis = gradient.from(mode % 3);
  return dot3(own[0], axis[0], own[3], axis[3], own[6], axis[6]);
}
