// The lowest point of a curved face. A ball that touched only with its nodes would roll like a polyhedron.
import { clamp } from "../math/scalar";
import { Doubles } from "../memory";

/** A triangle's corners, and then its mid-edge nodes. */
export const PATCH_SIZE = 6;

function patchWeights(out: Doubles, s: f64, t: f64): Doubles {
  const r = 1 - s - t;
  out[0] = r * (2 * r - 1);
  out[1] = s * (2 * s - 1);
  out[2] = t * (2 * t - 1);
  out[3] = 4 * r * s;
  out[4] = 4 * s * t;
  out[5] = 4 * t * r;
  return out;
}

/**
 * Writes the weights of the point where the six `heights` interpolate to their least, and returns false if that is a
 * corner. `dent` lowers the middles first, so that a face that has been pressed flat still has one lowest point.
 */
// prettier-ignore
export function lowestOnPatch(out: Doubles, heights: Doubles, dent: f64): bool {
  // The height is gs·s + gt·t + ½·(ss·s² + 2·st·s·t + tt·t²).
  const h0 = heights[0], h1 = heights[1], h2 = heights[2];
  const h3 = heights[3] - dent, h4 = heights[4] - dent, h5 = heights[5] - dent;
  const gs = 4 * h3 - 3 * h0 - h1, gt = 4 * h5 - 3 * h0 - h2;
  const ss = 4 * (h0 + h1 - 2 * h3), st = 4 * (h0 + h4 - h3 - h5), tt = 4 * (h0 + h2 - 2 * h5);
  const determinant = ss * tt - st * st;
  let s = (st * gt - tt * gs) / determinant, t = (st * gs - ss * gt) / determinant;
  if (!(ss > 0 && determinant > 0 && s >= 0 && t >= 0 && s + t <= 1)) {
    const farSlope = gt - gs + st - ss, farCurvature = ss - 2 * st + tt;
    const onS = lowestOnEdge(gs, ss), onT = lowestOnEdge(gt, tt), onFar = lowestOnEdge(farSlope, farCurvature);
    const viaS = onS * (gs + (ss * onS) / 2), viaT = onT * (gt + (tt * onT) / 2);
    const isFar = gs + ss / 2 + onFar * (farSlope + (farCurvature * onFar) / 2) < min(viaS, viaT);
    s = isFar ? 1 - onFar : viaT < viaS ? 0 : onS;
    t = isFar ? onFar : viaT < viaS ? onT : 0;
  }
  patchWeights(out, s, t);
  return max(max(s, t), 1 - s - t) < 1;
}

function lowestOnEdge(slope: f64, curvature: f64): f64 {
  return curvature > 0 ? clamp(-slope / curvature, 0, 1) : 0;
}
