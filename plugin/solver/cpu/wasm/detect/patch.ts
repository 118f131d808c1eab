// A curved face of six nodes. A ball that touched only with its nodes, or with flat faces, would roll like a polyhedron.
import { clamp } from "../math/scalar";
import * as v3 from "../math/vec3";
import { Vec3 } from "../math/vec3";
import { Doubles, Ints } from "../memory";

/** A triangle's corners, and then its mid-edge nodes. */
export const PATCH_SIZE = 6;

/** Of the six nodes, at some barycentric coordinates. */
export function patchWeights(out: Doubles, at: Vec3): Doubles {
  for (let edge = 0; edge < 3; edge++) {
    out[edge] = at[edge] * (2 * at[edge] - 1);
    out[3 + edge] = 4 * at[edge] * at[(edge + 1) % 3];
  }
  return out;
}

/** Adds a bowl to the heights, whose bottom is at `from`, and whose edges sag by `dent`. */
export function addBowl(heights: Doubles, dent: f64, from: Vec3): void {
  for (let edge = 0; edge < 3; edge++) {
    heights[edge] -= 4 * dent * from[edge];
    heights[3 + edge] -= dent * (1 + 2 * (from[edge] + from[(edge + 1) % 3]));
  }
}

/** Writes the barycentric coordinates of the point where the six `heights` interpolate to their least. */
// prettier-ignore
export function lowestOnPatch(out: Vec3, heights: Doubles): Vec3 {
  // The height is gs·s + gt·t + ½·(ss·s² + 2·st·s·t + tt·t²).
  const h0 = heights[0], h1 = heights[1], h2 = heights[2], h3 = heights[3], h4 = heights[4], h5 = heights[5];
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
  return v3.set(out, 1 - s - t, s, t);
}

function lowestOnEdge(slope: f64, curvature: f64): f64 {
  return curvature > 0 ? clamp(-slope / curvature, 0, 1) : 0;
}

/** Turns a point's weights in a quarter of a face into its barycentric coordinates in the whole. */
export function placeOnPatch(out: Vec3, weights: Vec3, isCorner: bool): Vec3 {
  if (isCorner) return v3.set(out, (1 + weights[0]) / 2, weights[1] / 2, weights[2] / 2);
  return v3.set(out, (1 - weights[1]) / 2, (1 - weights[2]) / 2, (1 - weights[0]) / 2);
}

const along = v3.vec3();
const across = v3.vec3();

/** The outward normal at some barycentric coordinates. */
export function patchNormal(out: Vec3, positions: Doubles, nodes: Ints, at: Vec3): Vec3 {
  slopeTowards(out, positions, nodes, at, 0);
  v3.subtract(along, slopeTowards(along, positions, nodes, at, 1), out);
  v3.subtract(across, slopeTowards(across, positions, nodes, at, 2), out);
  return v3.normalize(out, v3.cross(out, along, across));
}

function slopeTowards(out: Vec3, positions: Doubles, nodes: Ints, at: Vec3, corner: i32): Vec3 {
  const next = (corner + 1) % 3;
  const last = (corner + 2) % 3;
  v3.scale(out, v3.at(positions, nodes[corner]), 4 * at[corner] - 1);
  v3.addScaled(out, v3.at(positions, nodes[3 + corner]), 4 * at[next]);
  return v3.addScaled(out, v3.at(positions, nodes[3 + last]), 4 * at[last]);
}
