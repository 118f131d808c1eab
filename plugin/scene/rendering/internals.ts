/**
 * The only file of the renderer that touches private members of Babylon. The tests in `test/scene/rendering/`
 * fail when they change.
 */
import type { BoundingInfo } from "@babylonjs/core/Culling/boundingInfo";
import type { Vector3 } from "@babylonjs/core/Maths/math.vector";
import type { Mesh } from "@babylonjs/core/Meshes/mesh";

/**
 * Makes the next ray that reaches the mesh's bounds read its positions afresh. The public way, `updateVerticesData`,
 * needs those positions at once and has every material check its defines again.
 */
export function forgetPickingPoints(mesh: Mesh): void {
  mesh.geometry?._resetPointsArrayCache();
}

/** Replaces the points that `refreshBoundingInfo` keeps of a skinned or morphed pose, which picking prefers. */
export function swapPosedPoints(mesh: Mesh, points: Vector3[] | null): Vector3[] | null {
  const previous = mesh._internalAbstractMeshDataInfo._positions;
  mesh._internalAbstractMeshDataInfo._positions = points;
  return previous;
}

/** Makes WebGPU record a mesh's draws again, when its vertex buffers have come to stand for another device buffer. */
export function forgetRecordedDraws(mesh: Mesh): void {
  for (const subMesh of mesh.subMeshes ?? []) subMesh._invalidateVertexBuffers();
}

/** The mesh's bounds, to be written over. `getBoundingInfo` would first take the old ones to world space. */
export function boundsToReplace(mesh: Mesh): BoundingInfo {
  return mesh["_boundingInfo"] ?? mesh.getBoundingInfo();
}

/** Makes the next `getBoundingInfo` call `update` on the bounds. The public way is to compute the world matrix. */
export function expireBounds(mesh: Mesh): void {
  mesh["_boundingInfoIsDirty"] = true;
}
