import type { Mesh } from "@babylonjs/core/Meshes/mesh";
import type { Observer } from "@babylonjs/core/Misc/observable";
import { HostVertexBuffer } from "./host-vertex-buffer";
import type { SkinnedPart } from "./skinned-part";
import type { Skinner } from "./skinner";

interface Resident {
  readonly part: SkinnedPart;
  /** Catches a mesh that is drawn outside the scene's frame, as into a texture. */
  readonly observer: Observer<Mesh>;
  /** The `hostRevision` that the vertex buffers hold. */
  uploaded: number;
}

/** Deforms on the host, into updatable vertex buffers. */
export class CpuSkinner implements Skinner {
  public readonly gpuBytes: number = 0;
  public readonly isReady: boolean = true;
  private readonly residents: Resident[] = [];

  public add(part: SkinnedPart): void {
    const observer = part.mesh.onBeforeRenderObservable.add(() => upload(resident));
    const resident: Resident = { part, observer, uploaded: NaN };
    this.residents.push(resident);
  }

  public remove(part: SkinnedPart): void {
    const index = this.residents.findIndex((resident) => resident.part === part);
    this.residents.splice(index, 1)[0].observer.remove();
  }

  public update(isForDrawing: boolean): number {
    for (const resident of this.residents) {
      const { part } = resident;
      if (!isForDrawing && part.postpone()) continue;
      if (part.follow()) {
        part.expireHostVertices();
        if (!part.isShown) show(resident);
      }
      // Shadows and depth passes draw a mesh without telling its observers.
      if (isForDrawing && (part.mesh.isEnabled() || part.mesh.hasInstances)) upload(resident);
    }
    return 0;
  }

  public whenReadyAsync(): Promise<void> {
    return Promise.resolve();
  }

  /** Babylon restores these vertex buffers by itself, from their data. */
  public rebuild(): void {}

  public dispose(): void {}
}

function show(resident: Resident): void {
  resident.part.show((kind) => {
    resident.uploaded = NaN;
    return new HostVertexBuffer(resident.part, kind);
  });
}

function upload(resident: Resident): void {
  const { part } = resident;
  part.catchUp();
  if (resident.uploaded === part.hostRevision) return;
  resident.uploaded = part.hostRevision;
  const { mesh, kinds } = part;
  for (const kind of kinds) {
    const buffer = mesh.getVertexBuffer(kind);
    if (buffer instanceof HostVertexBuffer) buffer.upload();
  }
}
