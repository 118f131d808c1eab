import type { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector";
import type { SoftSnapshot } from "babylon-tlfea";
import { boxSurface } from "../../support/measures";
import { vec } from "../../support/stage";

/** How far the surface of one stiff cube reaches into another, with the dents in both. */
export function overlapOf(first: SoftSnapshot, second: SoftSnapshot, side: number) {
  if (first.centerOfMass.subtract(second.centerOfMass).length() > 1.8 * side) return 0;
  const half = vec(side / 2, side / 2, side / 2);
  const axes = [vec(1), vec(0, 1), vec(0, 0, 1)].map((axis) =>
    second
      .positionAt(axis.multiply(half))
      .subtract(second.positionAt(axis.multiply(half).negate()))
      .normalize(),
  );
  // Finds the point of the second cube's material that is now at `point`, or that would be if the cube went on.
  const depthOf = (point: ReturnType<typeof vec>) => {
    let rest = vec();
    for (let iteration = 0; iteration < 8; iteration++) {
      rest.minimizeInPlace(half).maximizeInPlace(half.negate());
      const miss = point.subtract(second.positionAt(rest));
      rest = rest.add(vec(...axes.map((axis) => axis.dot(miss))));
    }
    return side / 2 - Math.max(...rest.asArray().map(Math.abs));
  };
  return Math.max(0, ...boxSurface([side, side, side], 8).map((point) => depthOf(first.positionAt(point))));
}

/** The offset along `direction` at which a turned cube stands `gap` clear of an unturned one, by separating axes. */
export function offsetAtGap(rotation: Quaternion, direction: Vector3, side: number, gap: number) {
  const fixed = [vec(1), vec(0, 1), vec(0, 0, 1)];
  const turned = fixed.map((axis) => axis.applyRotationQuaternion(rotation));
  const edges = [...fixed, ...turned];
  const axes = [...edges, ...fixed.flatMap((first) => turned.map((second) => first.cross(second).normalize()))];
  const distances = axes.map((axis) => {
    const reach = edges.reduce((sum, edge) => sum + (side / 2) * Math.abs(edge.dot(axis)), 0);
    return (reach + gap) / Math.abs(axis.dot(direction));
  });
  return direction.scale(Math.min(...distances));
}
