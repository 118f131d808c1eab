import type { HavokPhysicsWithBindings, HP_ShapeId } from "@babylonjs/havok";
import { convexHullGeometry } from "../contact/shapes/geometry";
import type { ColliderGeometry, Vec3 } from "../contact/shapes/geometry";
import { boundsOf, fromAxes, multiply } from "../contact/shapes/vectors";
import type { Triangles } from "./shape-triangles";

// Hulls, meshes and height fields are read back from Havok. That outlives the mesh that the shape was made from, and
// includes whatever Babylon and Havok did to the input.

/** Havok shrinks a convex shape and rounds it out again. It reports the shrunken core, and the bounds of the whole. */
export function readHull(havok: HavokPhysicsWithBindings, id: HP_ShapeId, scale: Vec3): ColliderGeometry | undefined {
  const { positions, indices } = readTriangles(havok, id);
  if (indices.length === 0) {
    return undefined;
  }
  const core = boundsOf(positions);
  const [, [, outerMax]] = havok.HP_Shape_GetBoundingBox(id, [
    [0, 0, 0],
    [0, 0, 0, 1],
  ]);
  const radius = Math.max(0, Math.min(...fromAxes((axis) => outerMax[axis] - core.max[axis])));

  // A radius cannot stretch, so the core stretches by as much more as keeps the scaled bounds.
  const scaledRadius = radius * Math.min(...scale.map(Math.abs));
  const center = fromAxes((axis) => (core.min[axis] + core.max[axis]) / 2);
  const scaledCenter = multiply(center, scale);
  const stretch = fromAxes((axis) => {
    const half = core.max[axis] - center[axis];
    const shortfall = radius * scale[axis] - scaledRadius * Math.sign(scale[axis]);
    return half > radius ? scale[axis] + shortfall / half : scale[axis];
  });
  const scaled = positions.map((value, index) => {
    const axis = index % 3;
    return scaledCenter[axis] + (value - center[axis]) * stretch[axis];
  });
  return convexHullGeometry(scaled, indices, scaledRadius);
}

export function readTriangles(havok: HavokPhysicsWithBindings, id: HP_ShapeId): Triangles {
  const [result, geometry] = havok.HP_Shape_CreateDebugDisplayGeometry(id);
  if (result !== havok.Result.RESULT_OK) {
    return { positions: new Float32Array(), indices: new Uint32Array() };
  }
  const [, [vertexAddress, vertexCount, triangleAddress, triangleCount]] = havok.HP_DebugGeometry_GetInfo(geometry);
  const positions = new Float32Array(havok.HEAPU8.buffer, vertexAddress, 3 * vertexCount).slice();
  const indices = new Uint32Array(havok.HEAPU8.buffer, triangleAddress, 3 * triangleCount).slice();
  havok.HP_DebugGeometry_Release(geometry);
  return { positions, indices };
}
