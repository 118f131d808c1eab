import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder";
import type { Mesh } from "@babylonjs/core/Meshes/mesh";
import { VertexData } from "@babylonjs/core/Meshes/mesh.vertexData";
import type { Scene } from "@babylonjs/core/scene";

const FLUTES = 8;
/** Towards 0 a ball's profile becomes a cylinder's. */
const ROUNDNESS = 0.35;

/** A jelly turned out of a fluted mould: an ordinary mesh, with no elements of its own. */
export function createPudding(name: string, width: number, scene: Scene): Mesh {
  const mesh = CreateSphere(name, { diameter: 2, segments: 30, updatable: true }, scene);
  mesh.updateMeshPositions((positions) => {
    for (let start = 0; start < positions.length; start += 3) {
      const [x, y, z] = positions.slice(start, start + 3);
      const [ring, angle] = [Math.hypot(x, z), Math.atan2(z, x)];
      const height = Math.sign(y) * Math.abs(y) ** (2 * ROUNDNESS);
      const flute = 1 + 0.06 * ring * Math.cos(FLUTES * angle);
      const radius = ring ** ROUNDNESS * (0.42 - 0.11 * height) * flute;
      positions[start] = width * radius * Math.cos(angle);
      positions[start + 1] = width * 0.4 * height;
      positions[start + 2] = width * radius * Math.sin(angle);
    }
  }, false);
  // Welded, the sphere's seam is shaded smoothly.
  mesh.removeVerticesData("uv");
  mesh.forceSharedVertices();
  const normals: number[] = [];
  VertexData.ComputeNormals(mesh.getVerticesData("position"), mesh.getIndices(), normals);
  mesh.setVerticesData("normal", normals);
  mesh.refreshBoundingInfo();
  return mesh;
}
