import type { ElementMesh } from "../fem/elements/element";
import { T10, T10_EDGES } from "../fem/elements/t10";
import { midpoint, pointAt, tetrahedronVolume, type Vec3 } from "../math/tuple";

/** Four vertex indices. */
export type Tetrahedron = readonly number[];

/** The same tetrahedron, with its corners in an order that gives it a positive volume. */
export function orientTetrahedron(vertices: readonly Vec3[], [a, b, c, d]: Tetrahedron): Tetrahedron {
  return tetrahedronVolume(vertices[a], vertices[b], vertices[c], vertices[d]) < 0 ? [a, c, b, d] : [a, b, c, d];
}

/** Makes straight T10 elements of linear ones, in their order. Vertices that no element uses are dropped. */
export function raiseTetrahedra(vertices: readonly Vec3[], tetrahedra: readonly Tetrahedron[]): ElementMesh {
  const positions: number[] = [];
  const nodes = new Map<number, number>();
  // A corner is the node between a vertex and itself.
  const nodeBetween = (a: number, b: number): number => {
    const key = Math.min(a, b) * vertices.length + Math.max(a, b);
    let node = nodes.get(key);
    if (node === undefined) {
      node = nodes.size;
      nodes.set(key, node);
      positions.push(...midpoint(vertices[a], vertices[b]));
    }
    return node;
  };
  const connectivity = tetrahedra.flatMap((tetrahedron) => {
    const corners = orientTetrahedron(vertices, tetrahedron);
    return [
      ...corners.map((corner) => nodeBetween(corner, corner)),
      ...T10_EDGES.map(([a, b]) => nodeBetween(corners[a], corners[b])),
    ];
  });
  return { element: T10, positions: Float64Array.from(positions), connectivity: Uint32Array.from(connectivity) };
}

/** Calls `visit` with the middle node and both ends of each edge of six-node triangles: once a triangle it borders. */
export function forEachTriangleEdge(
  mesh: ElementMesh,
  triangles: Uint32Array,
  visit: (middle: number, start: Vec3, end: Vec3) => void,
): void {
  for (let first = 0; first < triangles.length; first += 6) {
    const [a, b, c, ab, bc, ca] = triangles.subarray(first, first + 6);
    visit(ab, pointAt(mesh.positions, a), pointAt(mesh.positions, b));
    visit(bc, pointAt(mesh.positions, b), pointAt(mesh.positions, c));
    visit(ca, pointAt(mesh.positions, c), pointAt(mesh.positions, a));
  }
}

/**
 * The five tetrahedra of the grid cell whose lowest corner is `cell`, as grid coordinates. The middle one joins the
 * corners whose coordinates have an even sum, so each cell is the mirror image of its neighbours and their faces match.
 */
export function splitGridCell([i, j, k]: Vec3): Vec3[][] {
  const corner = (bits: number): Vec3 => [i + (bits & 1), j + ((bits >> 1) & 1), k + (bits >> 2)];
  const middle = [0b000, 0b011, 0b101, 0b110].map((bits) => bits ^ ((i + j + k) & 1));
  const tips = middle.map((bits) => bits ^ 0b111).map((tip) => [tip, tip ^ 0b001, tip ^ 0b010, tip ^ 0b100]);
  return [middle, ...tips].map((corners) => corners.map(corner));
}

/** Every whole-numbered point from the origin up to, and not including, `counts`: x fastest, then y, then z. */
export function gridPoints([countX, countY, countZ]: Vec3): Vec3[] {
  return Array.from({ length: countX * countY * countZ }, (_, index) => [
    index % countX,
    Math.floor(index / countX) % countY,
    Math.floor(index / (countX * countY)),
  ]);
}
