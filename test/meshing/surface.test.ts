import { VertexData } from "@babylonjs/core/Meshes/mesh.vertexData";
import { describe, expect, it } from "vitest";
import { Q27 } from "../../plugin/fem/elements/q27";
import { T10 } from "../../plugin/fem/elements/t10";
import { boxMesh, sphereMesh } from "../../plugin/meshing/primitives";
import { tessellateBoundary } from "../../plugin/meshing/surface";
import { distance, dot, normalize, pointAt } from "../../plugin/math/tuple";
import { pointsOf } from "./measures";

describe("tessellateBoundary", () => {
  it.each([T10, Q27])("gives a box of $name six flat sides, wound as Babylon winds them", (element) => {
    const mesh = boxMesh({ width: 2, height: 2, depth: 2, cells: [2, 2, 2], element });
    const { positions, normals, uvs, indices } = tessellateBoundary(mesh, 2);
    expect(positions.length / 3).toBe(6 * 5 * 5);
    expect([Math.min(...uvs), Math.max(...uvs)]).toEqual([0, 1]);
    const fromWinding: number[] = [];
    VertexData.ComputeNormals(positions, indices, fromWinding);
    pointsOf(normals).forEach((normal, vertex) => {
      expect(dot(normal, pointAt(positions, vertex))).toBeCloseTo(1, 6);
      expect(distance(normal, pointAt(fromWinding, vertex))).toBeLessThan(1e-6);
    });
  });

  it.each([1, 2])("shades a sphere of resolution %i smoothly", (resolution) => {
    const { positions, normals } = tessellateBoundary(sphereMesh({ diameter: 2, resolution }), 3);
    pointsOf(normals).forEach((normal, vertex) => {
      expect(distance(normal, normalize(pointAt(positions, vertex)))).toBeLessThan(0.1 / resolution ** 2);
    });
  });
});
