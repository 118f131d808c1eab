import type { Skeleton } from "@babylonjs/core/Bones/skeleton";
import type { VertexBuffer } from "@babylonjs/core/Buffers/buffer";
import { BoundingInfo } from "@babylonjs/core/Culling/boundingInfo";
import type { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector";
import type { Geometry } from "@babylonjs/core/Meshes/geometry";
import type { Mesh } from "@babylonjs/core/Meshes/mesh";
import { SubMesh } from "@babylonjs/core/Meshes/subMesh";
import type { MorphTargetManager } from "@babylonjs/core/Morph/morphTargetManager";
import type { DeepImmutable, FloatArray } from "@babylonjs/core/types";
import { boundsToReplace, expireBounds, swapPosedPoints } from "./internals";

interface SavedAttribute {
  readonly kind: string;
  readonly data: FloatArray;
  readonly size: number;
  readonly updatable: boolean;
}

/** Bounds are not made anew for a change of less than this share of their shortest side, which their margin covers. */
const BOUNDS_SLACK = 0.002;

/** Bounds that are given a last chance to change whenever Babylon takes them to world space. */
class WatchedBounds extends BoundingInfo {
  public constructor(
    { minimum, maximum }: BoundingInfo,
    private readonly beforeUpdate: () => void,
  ) {
    super(minimum, maximum);
  }

  public override update(world: DeepImmutable<Matrix>): void {
    this.beforeUpdate();
    super.update(world);
  }
}

/** A user's mesh while it draws other vertex buffers than its own, with all that it takes to give it back. */
export class BorrowedMesh {
  private readonly attributes: SavedAttribute[] = [];
  private readonly geometry: Geometry | null;
  private readonly skeleton: Skeleton | null;
  private readonly morphs: MorphTargetManager | null;
  private readonly bounds: BoundingInfo;
  private readonly posedPoints: Vector3[] | null;
  private readonly watchedBounds: WatchedBounds;
  private hasBounds = false;

  public constructor(
    private readonly mesh: Mesh,
    buffers: readonly VertexBuffer[],
    onBoundsAsked: () => void,
  ) {
    for (const buffer of buffers) {
      const kind = buffer.getKind();
      const own = mesh.getVertexBuffer(kind);
      const data = mesh.getVerticesData(kind, false, true);
      if (own && data) this.attributes.push({ kind, data, size: own.getSize(), updatable: own.isUpdatable() });
    }
    this.skeleton = mesh.skeleton;
    this.morphs = mesh.morphTargetManager;
    this.bounds = mesh.getBoundingInfo();
    this.posedPoints = swapPosedPoints(mesh, null);

    keepingSubMeshes(mesh, () => {
      // First, because switching morph targets off also edits the geometry.
      mesh.makeGeometryUnique();
      mesh.skeleton = null;
      mesh.morphTargetManager = null;
      const vertexCount = mesh.getTotalVertices();
      for (const buffer of buffers) mesh.setVerticesBuffer(buffer, true, vertexCount);
    });
    this.geometry = mesh.geometry;
    mesh.setBoundingInfo((this.watchedBounds = new WatchedBounds(this.bounds, onBoundsAsked)));
  }

  /**
   * Has Babylon work out the world matrix, and call `onBoundsAsked`, when they are next wanted. Returns false for a
   * mesh of which it cannot be sure: under a parent Babylon would use that one's old matrix.
   */
  public expire(): boolean {
    const { mesh } = this;
    if (mesh.parent || !this.areBoundsSynced || boundsToReplace(mesh) !== this.watchedBounds) return false;
    mesh.markAsDirty();
    expireBounds(mesh);
    return true;
  }

  /** Whether, after computing a world matrix, Babylon takes the bounds to world space when they are next asked for. */
  private get areBoundsSynced(): boolean {
    return this.hasBounds && !this.mesh.doNotSyncBoundingInfo && !this.mesh.isWorldMatrixFrozen;
  }

  /** Any vertex may be anywhere in the body, so every submesh gets the whole box. The world matrix must be fresh. */
  public setBounds(min: Vector3, max: Vector3): void {
    const { mesh } = this;
    const bounds = boundsToReplace(mesh);
    const { minimum, maximum } = bounds.boundingBox;
    const slack = BOUNDS_SLACK * Math.min(max.x - min.x, max.y - min.y, max.z - min.z);
    if (this.hasBounds && minimum.equalsWithEpsilon(min, slack) && maximum.equalsWithEpsilon(max, slack)) return;
    const world = this.areBoundsSynced ? undefined : mesh.getWorldMatrix();
    this.hasBounds = true;
    bounds.reConstruct(min, max, world);
    for (const subMesh of mesh.subMeshes) {
      if (!subMesh.IsGlobal) subMesh.getBoundingInfo().reConstruct(min, max, mesh.getWorldMatrix());
    }
  }

  public giveBack(): void {
    const { mesh, geometry } = this;
    if (!geometry || mesh.geometry !== geometry) return;
    keepingSubMeshes(mesh, () => {
      for (const { kind, data, updatable, size } of this.attributes) {
        geometry.setVerticesData(kind, data, updatable, size);
      }
    });
    mesh.skeleton = this.skeleton;
    mesh.morphTargetManager = this.morphs;
    mesh.setBoundingInfo(this.bounds);
    for (const subMesh of mesh.subMeshes) subMesh.refreshBoundingInfo();
    swapPosedPoints(mesh, this.posedPoints);
    mesh.computeWorldMatrix(true);
  }
}

/** Gives a new clone its own copy of what `source`, which is undeformed for the moment, has now. */
export function separateClone(clone: Mesh, source: Mesh): void {
  keepingSubMeshes(clone, () => clone.makeGeometryUnique());
  clone.skeleton = source.skeleton;
  clone.morphTargetManager = source.morphTargetManager;
  clone.refreshBoundingInfo(true, true);
}

/** New positions make Babylon replace the submeshes of a mesh without indices by a single one. */
export function keepingSubMeshes(mesh: Mesh, change: () => void): void {
  const before = [...mesh.subMeshes];
  change();
  if (mesh.subMeshes[0] === before[0]) return;
  mesh.releaseSubMeshes();
  for (const { materialIndex, verticesStart, verticesCount, indexStart, indexCount } of before) {
    SubMesh.AddToMesh(materialIndex, verticesStart, verticesCount, indexStart, indexCount, mesh);
  }
}
