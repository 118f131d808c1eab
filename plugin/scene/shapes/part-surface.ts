import { Material } from "@babylonjs/core/Materials/material";
import type { MeshPart } from "../rendering/mesh-part";

/** One triangle list over the vertices of `joinPositions`. */
export function joinTriangles(parts: readonly MeshPart[]): Uint32Array {
  const lists = parts.map(trianglesOf);
  const joined = new Uint32Array(lists.reduce((sum, list) => sum + list.length, 0));
  let next = 0;
  let firstVertex = 0;
  lists.forEach((list, part) => {
    joined.set(list, next);
    if (firstVertex > 0) for (let corner = next; corner < next + list.length; corner++) joined[corner] += firstVertex;
    next += list.length;
    firstVertex += parts[part].positions.length / 3;
  });
  return joined;
}

function trianglesOf({ mesh, positions }: MeshPart): ArrayLike<number> {
  const indices = mesh.getIndices();
  const order = indices?.length ? indices : new Uint32Array(positions.length / 3).map((_, vertex) => vertex);
  const mode = mesh.material?.fillMode;
  const isFan = mode === Material.TriangleFanDrawMode;
  if (!isFan && mode !== Material.TriangleStripDrawMode) return order;
  const list: number[] = [];
  for (let last = 2; last < order.length; last++) {
    const isTurned = !isFan && last % 2 === 1;
    list.push(order[isFan ? 0 : last - 2], order[isTurned ? last : last - 1], order[isTurned ? last - 1 : last]);
  }
  return list;
}
