import type { SoftSnapshot } from "babylon-tlfea";
import { boxSurface } from "../../support/measures";
import { vec } from "../../support/stage";

/** How far the surface of one stiff cube reaches into another, taking the second for undeformed. */
export function overlapOf(first: SoftSnapshot, second: SoftSnapshot, side: number) {
  if (first.centerOfMass.subtract(second.centerOfMass).length() > 1.8 * side) return 0;
  const faces = [vec(1), vec(0, 1), vec(0, 0, 1)].flatMap((axis) => {
    const ends = [1, -1].map((sign) => second.positionAt(axis.scale((sign * side) / 2)));
    return ends.map((centre, index) => ({ centre, normal: centre.subtract(ends[1 - index]).normalize() }));
  });
  const depthOf = (point: ReturnType<typeof vec>) =>
    Math.min(...faces.map(({ centre, normal }) => centre.subtract(point).dot(normal)));
  return Math.max(0, ...boxSurface([side, side, side], 8).map((point) => depthOf(first.positionAt(point))));
}
