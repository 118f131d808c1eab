import { VertexBuffer } from "@babylonjs/core/Buffers/buffer";
import type { SkinnedPart } from "./skinned-part";
import type { Skinner } from "./skinner";

/** Deforms on the host, into updatable vertex buffers. */
export class CpuSkinner implements Skinner {
  public readonly gpuBytes: number = 0;
  public readonly isReady: boolean = true;
  private readonly parts: SkinnedPart[] = [];

  public add(part: SkinnedPart): void {
    this.parts.push(part);
  }

  public remove(part: SkinnedPart): void {
    this.parts.splice(this.parts.indexOf(part), 1);
  }

  public update(): number {
    for (const part of this.parts) {
      if (!part.follow()) continue;
      part.expireHostVertices();
      if (part.isShown) upload(part);
      else show(part);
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

function show(part: SkinnedPart): void {
  const engine = part.mesh.getEngine();
  part.show((kind) => new VertexBuffer(engine, part.hostVertices()[kind], kind, { updatable: true }));
}

/** Not through `updateVerticesData`, which would have every material check its defines again each frame. */
function upload(part: SkinnedPart): void {
  const vertices = part.hostVertices();
  for (const kind of part.kinds) {
    const buffer = part.mesh.getVertexBuffer(kind);
    if (buffer?.getData() === vertices[kind]) buffer.update(vertices[kind]);
  }
}
