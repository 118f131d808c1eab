import type { Mesh } from "@babylonjs/core/Meshes/mesh";
import type { Observer } from "@babylonjs/core/Misc/observable";
import { HostVertexBuffer } from "./host-vertex-buffer";
import type { SkinnedPart } from "./skinned-part";
import type { Skinner } from "./skinner";

interface PartUpload {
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
  private readonly uploads: PartUpload[] = [];

  public add(part: SkinnedPart): void {
    const observer = part.mesh.onBeforeRenderObservable.add(() => upload(entry));
    const entry: PartUpload = { part, observer, uploaded: NaN };
    this.uploads.push(entry);
  }

  public remove(part: SkinnedPart): void {
    const index = this.uploads.findIndex((entry) => entry.part === part);
    this.uploads.splice(index, 1)[0].observer.remove();
  }

  public update(isForDrawing: boolean): number {
    for (const entry of this.uploads) {
      const { part } = entry;
      if (!isForDrawing && part.postpone()) continue;
      if (part.follow()) {
        part.expireHostVertices();
        if (!part.isShown) show(entry);
      }
      // Shadows and depth passes draw a mesh without telling its observers.
      if (isForDrawing && (part.mesh.isEnabled() || part.mesh.hasInstances)) upload(entry);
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

function show(entry: PartUpload): void {
  entry.part.show((kind) => {
    entry.uploaded = NaN;
    return new HostVertexBuffer(entry.part, kind);
  });
}

function upload(entry: PartUpload): void {
  const { part } = entry;
  part.catchUp();
  if (entry.uploaded === part.hostRevision) return;
  entry.uploaded = part.hostRevision;
  const { mesh, kinds } = part;
  for (const kind of kinds) {
    const buffer = mesh.getVertexBuffer(kind);
    if (buffer instanceof HostVertexBuffer) buffer.upload();
  }
}
