import type { Task } from "../task";
import { gridPoints } from "../tetrahedra";
import { normalize, subtract, type Vec3 } from "../../math/tuple";

/** How far a set of points reaches in one direction, and which of them does. */
export interface Reach {
  readonly direction: Vec3;
  readonly extent: number;
  readonly point: number;
}

/** The directions pass through a grid on a cube, with this many steps from the middle of a face to its edge. */
const DIRECTION_STEPS = 4;

/** The model's convex outline, which decides how it rests on a floor: its reach in 386 directions. */
export function* measureOutline(positions: Float64Array, pointCount: number): Task<Reach[]> {
  const side = 2 * DIRECTION_STEPS + 1;
  const points = Array.from({ length: pointCount }, (_, point) => point);
  const outline: Reach[] = [];
  for (const place of gridPoints([side, side, side])) {
    const through = subtract(place, [DIRECTION_STEPS, DIRECTION_STEPS, DIRECTION_STEPS]);
    if (!through.some((steps) => Math.abs(steps) === DIRECTION_STEPS)) continue;
    outline.push(reachOf(positions, points, normalize(through)));
    yield;
  }
  return outline;
}

export function reachOf(positions: Float64Array, points: readonly number[], direction: Vec3): Reach {
  const [x, y, z] = direction;
  let extent = -Infinity;
  let furthest = points[0];
  for (let index = 0; index < points.length; index++) {
    const point = points[index];
    const along = x * positions[3 * point] + y * positions[3 * point + 1] + z * positions[3 * point + 2];
    if (along > extent) {
      extent = along;
      furthest = point;
    }
  }
  return { direction, extent, point: furthest };
}
