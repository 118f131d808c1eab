import {
  addScaled,
  cross,
  dot,
  length,
  normalize,
  pointAt,
  scale,
  subtract,
  triangleNormal,
  type Vec3,
} from "../../math/tuple";
import { isPausePoint, type Task } from "../task";
import type { WeldedSurface } from "./weld";

/** A tight box round the model. In its coordinates the model spans 0 to `extents`, and the longest side is 1. */
export interface FittedFrame {
  readonly origin: Vec3;
  /** Orthonormal and right-handed. */
  readonly axes: readonly Vec3[];
  /** The longest side, in the model's units. */
  readonly size: number;
  readonly extents: Vec3;
}

const MODEL_AXES: readonly Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
/** The model's own axes usually follow its symmetry, so others must give a box smaller by more than rounding. */
const WORTHWHILE_SHRINKAGE = 0.9999;
/** Enough to turn a guess towards the long axis of any model that clearly has one. */
const POWER_ITERATIONS = 30;

/** Tries the model's own axes, those of its largest faces, and its principal axes. */
export function* fitFrame(surface: WeldedSurface): Task<FittedFrame> {
  const volumeOf = ({ size, extents: [x, y, z] }: FittedFrame): number => size ** 3 * x * y * z;
  let best = yield* measure(surface.positions, MODEL_AXES);
  for (const axes of [yield* faceAxes(surface), yield* principalAxes(surface.positions, best)]) {
    const frame = yield* measure(surface.positions, axes);
    if (volumeOf(frame) < WORTHWHILE_SHRINKAGE * volumeOf(best)) best = frame;
  }
  return best;
}

export function toFrame({ origin, axes, size }: FittedFrame, point: Vec3): Vec3 {
  const offset = subtract(point, origin);
  return [dot(offset, axes[0]) / size, dot(offset, axes[1]) / size, dot(offset, axes[2]) / size];
}

export function fromFrame({ origin, axes, size }: FittedFrame, point: Vec3): Vec3 {
  return axes.reduce((sum, axis, index) => addScaled(sum, axis, size * point[index]), origin);
}

export function* mapPoints(positions: Float64Array, map: (point: Vec3) => Vec3): Task<Float64Array> {
  const mapped = new Float64Array(positions.length);
  for (let index = 0; index < positions.length / 3; index++) {
    mapped.set(map(pointAt(positions, index)), 3 * index);
    if (isPausePoint(index)) yield;
  }
  return mapped;
}

function* measure(positions: Float64Array, axes: readonly Vec3[]): Task<FittedFrame> {
  const low = [Infinity, Infinity, Infinity];
  const high = [-Infinity, -Infinity, -Infinity];
  for (let vertex = 0; vertex < positions.length / 3; vertex++) {
    for (let axis = 0; axis < 3; axis++) {
      const along = dot(pointAt(positions, vertex), axes[axis]);
      low[axis] = Math.min(low[axis], along);
      high[axis] = Math.max(high[axis], along);
    }
    if (isPausePoint(vertex)) yield;
  }
  const sides = subtract(pointAt(high, 0), pointAt(low, 0));
  const size = Math.max(...sides);
  const origin = axes.reduce((sum, axis, index) => addScaled(sum, axis, low[index]), [0, 0, 0]);
  return { origin, axes, size, extents: scale(sides, 1 / size) };
}

function* faceAxes({ positions, triangles }: WeldedSurface): Task<Vec3[]> {
  function* largest(measured: (normal: Vec3) => Vec3): Task<Vec3> {
    let best: Vec3 = [0, 0, 0];
    for (let triangle = 0; triangle < triangles.length / 3; triangle++) {
      const [a, b, c] = pointAt(triangles, triangle);
      const candidate = measured(triangleNormal(pointAt(positions, a), pointAt(positions, b), pointAt(positions, c)));
      if (length(candidate) > length(best)) best = candidate;
      if (isPausePoint(triangle)) yield;
    }
    return normalize(best);
  }
  const first = yield* largest((normal) => normal);
  return completeAxes(first, yield* largest((normal) => cross(normal, first)));
}

function* principalAxes(positions: Float64Array, frame: FittedFrame): Task<Vec3[]> {
  const centre = fromFrame(frame, scale(frame.extents, 0.5));
  const moments = MODEL_AXES.map((): Vec3 => [0, 0, 0]);
  for (let vertex = 0; vertex < positions.length / 3; vertex++) {
    const offset = scale(subtract(pointAt(positions, vertex), centre), 1 / frame.size);
    for (let axis = 0; axis < 3; axis++) moments[axis] = addScaled(moments[axis], offset, offset[axis]);
    if (isPausePoint(vertex)) yield;
  }
  const dominantAcross = (excluded: Vec3): Vec3 => {
    let axis: Vec3 = [1, Math.SQRT2, Math.PI];
    for (let iteration = 0; iteration < POWER_ITERATIONS; iteration++) {
      axis = [dot(moments[0], axis), dot(moments[1], axis), dot(moments[2], axis)];
      axis = normalize(addScaled(axis, excluded, -dot(axis, excluded)));
    }
    return axis;
  };
  const first = dominantAcross([0, 0, 0]);
  return completeAxes(first, dominantAcross(first));
}

/** A flat model may leave the second axis, or even the first, undecided. */
function completeAxes(first: Vec3, hint: Vec3): Vec3[] {
  const across = [hint, ...MODEL_AXES].map((axis) => cross(first, axis)).find((axis) => length(axis) > 0.5);
  return across ? [first, cross(normalize(across), first), normalize(across)] : [...MODEL_AXES];
}
