import type { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { SoftBodyError } from "../../errors";
import { BoxTree } from "../../meshing/box-tree";
import { runToEnd } from "../../meshing/task";
import { boundingDiagonal, distance, length, pointAt, type Vec3 } from "../../math/tuple";
import type { ShapeData } from "./shape-data";

/** As a part of the shape's size and distance from the origin: a few roundings to single precision. */
const SAME_NODE = 5e-7;

export function groupPredicate({ mesh, groups }: ShapeData, name: string): (restPosition: Vector3) => boolean {
  const nodes = groups.get(name);
  if (!nodes) {
    const names = [...groups.keys()].map((known) => `"${known}"`).join(", ");
    const cure = names ? `Use one of ${names}.` : "Define physical groups in Gmsh, or select nodes by position.";
    throw new SoftBodyError(`The shape has no group "${name}". ${cure}`);
  }
  const points = Array.from(nodes, (node) => pointAt(mesh.positions, node));
  const tree = runToEnd(BoxTree.build(points.length, (item) => [points[item]]));
  const tolerance = SAME_NODE * (boundingDiagonal(mesh.positions) + length(pointAt(mesh.positions, 0)));
  return ({ x, y, z }) => {
    const point: Vec3 = [x, y, z];
    return tree.nearest(point, (item) => distance(points[item], point), tolerance) >= 0;
  };
}
