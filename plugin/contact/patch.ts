/** The lowest point of a curved face. A ball that touched only with its nodes would roll like a polyhedron. */

/** The weights of a six-node triangle's corners and mid-edge nodes at (s, t). */
function patchWeights(out: Float64Array, s: number, t: number): Float64Array {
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
export function lowestOnPatch(out: Float64Array, heights: Float64Array, dent: number): boolean {
  // The height is gs·s + gt·t + ½·(ss·s² + 2·st·s·t + tt·t²).
  const [h0, h1, h2] = heights;
  const [h3, h4, h5] = [heights[3] - dent, heights[4] - dent, heights[5] - dent];
  const [gs, gt] = [4 * h3 - 3 * h0 - h1, 4 * h5 - 3 * h0 - h2];
  const [ss, st, tt] = [4 * (h0 + h1 - 2 * h3), 4 * (h0 + h4 - h3 - h5), 4 * (h0 + h2 - 2 * h5)];
  const determinant = ss * tt - st * st;
  let [s, t] = [(st * gt - tt * gs) / determinant, (st * gs - ss * gt) / determinant];
  if (!(ss > 0 && determinant > 0 && s >= 0 && t >= 0 && s + t <= 1)) {
    const along = (slope: number, curvature: number): number =>
      curvature > 0 ? Math.min(Math.max(-slope / curvature, 0), 1) : 0;
    const height = (a: number, b: number): number => gs * a + gt * b + (ss * a * a + tt * b * b) / 2 + st * a * b;
    const far = along(gt - gs + st - ss, ss - 2 * st + tt);
    [s, t] = [along(gs, ss), 0];
    if (height(0, along(gt, tt)) < height(s, t)) [s, t] = [0, along(gt, tt)];
    if (height(1 - far, far) < height(s, t)) [s, t] = [1 - far, far];
  }
  patchWeights(out, s, t);
  return Math.max(s, t, 1 - s - t) < 1;
}
