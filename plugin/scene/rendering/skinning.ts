import type { PickingInfo } from "@babylonjs/core/Collisions/pickingInfo";
import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine";
import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import type { Mesh } from "@babylonjs/core/Meshes/mesh";
import type { Scene } from "@babylonjs/core/scene";
import { SoftBodyError } from "../../errors";
import * as v3 from "../../math/vec3";
import type { Backend } from "../../solver/backend";
import { checkPart } from "./checks";
import { CpuSkinner } from "./cpu-skinner";
import { GpuSkinner } from "./gpu-skinner";
import type { SkinSource } from "./skin";
import { SkinnedPart } from "./skinned-part";
import type { Skinner } from "./skinner";

/** The drawn meshes of one body. */
export interface Skin {
  /** The material point that a ray hit, in the space of the parts. */
  restPointOf(pick: PickingInfo): Vector3;
  /** Runs a synchronous action while the meshes have their own geometry, skeletons and morph targets. */
  withRestGeometry<Result>(action: () => Result): Result;
  /** Gives living meshes back their own geometry, skeletons and morph targets. Safe to repeat. */
  dispose(): void;
}

/** Deforms the meshes of one scene's soft bodies. */
export interface Skinning {
  /** In the last update. */
  readonly dispatches: number;
  /** The size of the shader's buffers. */
  readonly gpuBytes: number;
  /** Whether `update` can deform meshes. */
  readonly isReady: boolean;
  /** The meshes stay as they are until the first update that can deform them. */
  add(source: SkinSource): Skin;
  /** Call it once a frame, after meshes are moved and before they are culled. */
  update(): void;
  /** As `update`, when nothing is about to be drawn: the host deforms only the meshes that are then picked or read. */
  updateForPicking(): void;
  /** Resolves when `update` can deform meshes, or on disposal. */
  whenReadyAsync(): Promise<void>;
  /** Call it after the device was lost. */
  rebuild(): void;
  dispose(): void;
}

/** Meshes are deformed where their nodes live: on the device for the GPU backend, and on the host for any other. */
export function createSkinning(scene: Scene, backend: Backend["name"]): Skinning {
  if (backend !== "gpu") return new SceneSkinning(scene, new CpuSkinner());
  const engine = scene.getEngine();
  if (!engine.getCaps().supportComputeShaders) {
    throw new SoftBodyError('backend is "gpu", but this engine has no compute shaders. Use a WebGPUEngine, or "cpu".');
  }
  return new SceneSkinning(scene, new GpuSkinner(engine as WebGPUEngine));
}

class SceneSkinning implements Skinning {
  public dispatches: number = 0;
  private readonly parts: Map<Mesh, SkinnedPart> = new Map();
  private isDisposed: boolean = false;

  public constructor(
    private readonly scene: Scene,
    private readonly skinner: Skinner,
  ) {}

  public get gpuBytes(): number {
    return this.skinner.gpuBytes;
  }

  public get isReady(): boolean {
    return this.skinner.isReady;
  }

  public add({ parts: weighed, nodes }: SkinSource): Skin {
    if (this.isDisposed) {
      throw new SoftBodyError("The soft bodies of this scene are disposed. Enable physics again before making one.");
    }
    const parts: SkinnedPart[] = [];
    const dispose = (): void => parts.splice(0).forEach((part) => this.remove(part));
    try {
      for (const part of weighed) {
        checkPart(part, part.weights.vertexCount, this.scene);
        if (this.parts.has(part.mesh)) {
          throw new SoftBodyError(`Mesh "${part.mesh.name}" already has a soft body. Dispose of that, or use a clone.`);
        }
        const skinned = new SkinnedPart(part, nodes);
        parts.push(skinned);
        this.skinner.add(skinned);
        this.parts.set(part.mesh, skinned);
      }
    } catch (error) {
      dispose();
      throw error;
    }
    return {
      restPointOf: (pick) => restPointOf(parts, pick),
      withRestGeometry: (action) => parts.reduce((inner, part) => () => part.withRestGeometry(inner), action)(),
      dispose,
    };
  }

  public update(): void {
    this.dispatches = this.skinner.update(true);
  }

  public updateForPicking(): void {
    this.dispatches = this.skinner.update(false);
  }

  public whenReadyAsync(): Promise<void> {
    return this.skinner.whenReadyAsync();
  }

  public rebuild(): void {
    this.skinner.rebuild();
  }

  public dispose(): void {
    this.isDisposed = true;
    for (const part of this.parts.values()) this.remove(part);
    this.skinner.dispose();
  }

  private remove(part: SkinnedPart): void {
    part.dispose();
    if (this.parts.get(part.mesh) !== part) return;
    this.parts.delete(part.mesh);
    this.skinner.remove(part);
  }
}

function restPointOf(parts: readonly SkinnedPart[], { pickedMesh, faceId, bu, bv }: PickingInfo): Vector3 {
  const part = parts.find(({ mesh }) => mesh === pickedMesh);
  if (!part || faceId < 0) {
    throw new SoftBodyError("The pick did not hit a face of this soft body. Check its hit and pickedMesh first.");
  }
  const indices = part.mesh.getIndices();
  const point = v3.vec3();
  [bu, bv, 1 - bu - bv].forEach((share, corner) => {
    const index = 3 * faceId + corner;
    v3.gather(point, part.restPositions, indices?.length ? indices[index] : index, share);
  });
  return Vector3.FromArray(point);
}
