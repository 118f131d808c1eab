import { addScaled, distance, dot, subtract, type Vec3 } from "../math/tuple";

/** A place on a triangle: the weights of its second and third corners. */
export type TrianglePoint = readonly [number, number];

/** A point of a curved triangle, and its derivatives there. */
export interface PatchSample {
  readonly point: Vec3;
  readonly alongU: Vec3;
  readonly alongV: Vec3;
}

/** Each projection onto a tangent plane gains a digit or so on the gently curved faces of a usable mesh. */
const PROJECTION_STEPS = 12;
/** A parametric step this short changes the distance by its square. */
const SETTLED_STEP = 1e-6;

/** The place on the triangle nearest to a point, all three given from its first corner (Ericson's region test). */
export function nearestOnTriangle(toSecond: Vec3, toThird: Vec3, toPoint: Vec3): TrianglePoint {
  const between = dot(toSecond, toThird);
  const firstU = dot(toSecond, toPoint);
  const firstV = dot(toThird, toPoint);
  if (firstU <= 0 && firstV <= 0) return [0, 0];
  const secondU = firstU - dot(toSecond, toSecond);
  const secondV = firstV - between;
  if (secondU >= 0 && secondV <= secondU) return [1, 0];
  const thirdU = firstU - between;
  const thirdV = firstV - dot(toThird, toThird);
  if (thirdV >= 0 && thirdU <= thirdV) return [0, 1];

  const thirdWeight = firstU * secondV - secondU * firstV;
  if (thirdWeight <= 0 && firstU >= 0 && secondU <= 0) return [firstU / (firstU - secondU) || 0, 0];
  const secondWeight = thirdU * firstV - firstU * thirdV;
  if (secondWeight <= 0 && firstV >= 0 && thirdV <= 0) return [0, firstV / (firstV - thirdV) || 0];
  const firstWeight = secondU * thirdV - thirdU * secondV;
  if (firstWeight <= 0 && secondV >= secondU && thirdU >= thirdV) {
    const along = (secondV - secondU) / (secondV - secondU + thirdU - thirdV) || 0;
    return [1 - along, along];
  }
  const sum = firstWeight + secondWeight + thirdWeight;
  return sum > 0 ? [secondWeight / sum, thirdWeight / sum] : [0, 0];
}

/** The shape functions of a six-node triangle: three corners, then the middles of edges 01, 12 and 20. */
export function patchWeights([u, v]: TrianglePoint): number[] {
  const w = 1 - u - v;
  return [w * (2 * w - 1), u * (2 * u - 1), v * (2 * v - 1), 4 * w * u, 4 * u * v, 4 * v * w];
}

export function samplePatch(nodes: readonly Vec3[], [u, v]: TrianglePoint): PatchSample {
  const w = 1 - u - v;
  return {
    point: blend(nodes, patchWeights([u, v])),
    alongU: blend(nodes, [1 - 4 * w, 4 * u - 1, 0, 4 * (w - u), 4 * v, -4 * v]),
    alongV: blend(nodes, [1 - 4 * w, 0, 4 * v - 1, -4 * u, 4 * u, 4 * (w - v)]),
  };
}

/** The Bézier control points of a six-node triangle, whose convex hull holds it. */
export function patchHull(nodes: readonly Vec3[]): Vec3[] {
  const [a, b, c, ab, bc, ca] = nodes;
  const weights = [2, -0.5, -0.5];
  return [a, b, c, blend([ab, a, b], weights), blend([bc, b, c], weights), blend([ca, c, a], weights)];
}

/** The place on a six-node triangle nearest to `target`, by projecting onto its tangent planes. */
export function nearestOnPatch(nodes: readonly Vec3[], target: Vec3): { at: TrianglePoint; distance: number } {
  const [a, b, c] = nodes;
  let at = nearestOnTriangle(subtract(b, a), subtract(c, a), subtract(target, a));
  let sample = samplePatch(nodes, at);
  let least = distance(sample.point, target);
  let stepLength = 1;
  for (let step = 0; step < PROJECTION_STEPS; step++) {
    const { point, alongU, alongV } = sample;
    const fromCorner = addScaled(addScaled(subtract(target, point), alongU, at[0]), alongV, at[1]);
    const [u, v] = nearestOnTriangle(alongU, alongV, fromCorner);
    if (Math.abs(u - at[0]) + Math.abs(v - at[1]) < SETTLED_STEP) break;
    const trial: TrianglePoint = [at[0] + stepLength * (u - at[0]), at[1] + stepLength * (v - at[1])];
    const trialSample = samplePatch(nodes, trial);
    const trialDistance = distance(trialSample.point, target);
    // From further than the radius of curvature, a whole step overshoots.
    if (trialDistance < least) [at, sample, least] = [trial, trialSample, trialDistance];
    else stepLength /= 2;
  }
  return { at, distance: least };
}

function blend(points: readonly Vec3[], weights: readonly number[]): Vec3 {
  let x = 0;
  let y = 0;
  let z = 0;
  for (let index = 0; index < weights.length; index++) {
    x += weights[index] * points[index][0];
    y += weights[index] * points[index][1];
    z += weights[index] * points[index][2];
  }
  return [x, y, z];
}
