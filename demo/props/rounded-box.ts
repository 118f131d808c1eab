import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { CreateSegmentedBoxVertexData } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import { Mesh } from "@babylonjs/core/Meshes/mesh";
import type { Scene } from "@babylonjs/core/scene";

export interface BoxSize {
  readonly width: number;
  readonly height: number;
  readonly depth: number;
}

/** Of each face's segments, how many at each end go round the edge. */
const EDGE_SEGMENTS = 2;
/** The edges' radius, as a share of the shortest side. */
const ROUNDING = 0.12;

/** A box with round edges, and with `segments` across each face so that it can bend. */
export function createRoundedBox(name: string, size: number | BoxSize, scene: Scene, segments: number = 8): Mesh {
  const sides =
    typeof size === "number" ? new Vector3().setAll(size) : new Vector3(size.width, size.height, size.depth);
  const radius = ROUNDING * Math.min(...sides.asArray());
  const flatSides = sides.subtractFromFloats(2 * radius, 2 * radius, 2 * radius);
  // One unit to a segment, so that the flat parts end at ±segments / 2.
  const count = segments + 2 * EDGE_SEGMENTS;
  const data = CreateSegmentedBoxVertexData({ size: count, segments: count });
  const [positions, normals] = [data.positions as number[], data.normals as number[]];
  const limit = new Vector3().setAll(segments / 2);
  for (let start = 0; start < positions.length; start += 3) {
    const point = Vector3.FromArray(positions, start);
    const core = Vector3.Clamp(point, limit.negate(), limit);
    const normal = point.subtract(core).normalize();
    normal.toArray(normals, start);
    core
      .multiply(flatSides.scale(1 / segments))
      .add(normal.scale(radius))
      .toArray(positions, start);
  }
  const mesh = new Mesh(name, scene);
  data.applyToMesh(mesh);
  return mesh;
}
