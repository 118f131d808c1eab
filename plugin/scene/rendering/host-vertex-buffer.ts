import { Buffer, VertexBuffer } from "@babylonjs/core/Buffers/buffer";
import type { DataArray, Nullable } from "@babylonjs/core/types";
import { FLOATS_PER_VERTEX, type Kind } from "./layout";
import type { SkinnedPart } from "./skinned-part";

/** Deforms its part when its data is asked for. */
class LazyBuffer extends Buffer {
  public constructor(
    private readonly part: SkinnedPart,
    kind: Kind,
  ) {
    const updatable = true;
    super(part.mesh.getEngine(), part.host[kind], updatable, FLOATS_PER_VERTEX[kind]);
  }

  public override getData(): Nullable<DataArray> {
    this.part.hostVertices();
    return super.getData();
  }
}

/** One attribute of a part that is deformed on the host. */
export class HostVertexBuffer extends VertexBuffer {
  private readonly vertices: Float32Array;

  public constructor(part: SkinnedPart, kind: Kind) {
    const size = FLOATS_PER_VERTEX[kind];
    const options = { size, stride: size, type: VertexBuffer.FLOAT, takeBufferOwnership: true };
    super(part.mesh.getEngine(), new LazyBuffer(part, kind), kind, options);
    this.vertices = part.host[kind];
  }

  /** Not through `updateVerticesData`, which would have every material check its defines again each frame. */
  public upload(): void {
    if (this.getData() === this.vertices) this.update(this.vertices);
  }
}
