import { Buffer, VertexBuffer } from "@babylonjs/core/Buffers/buffer";
import type { DataBuffer } from "@babylonjs/core/Buffers/dataBuffer";
import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine";
import type { FloatArray } from "@babylonjs/core/types";
import type { GrowingBuffer } from "../../solver/gpu/growing-buffer";
import { FLOATS_PER_VERTEX, type Kind } from "./layout";
import type { SkinnedPart } from "./skinned-part";

/**
 * Points at the shared output without holding it. Given the `DataBuffer` itself, Babylon would free it with the mesh,
 * and after a device loss would make an empty one of the same size for every mesh.
 */
class SharedBuffer extends Buffer {
  public constructor(
    engine: AbstractEngine,
    private readonly output: GrowingBuffer,
  ) {
    const postponeCreation = true;
    super(engine, [], false, 0, postponeCreation);
  }

  public override getBuffer(): DataBuffer | null {
    return this.output.storage?.getBuffer() ?? null;
  }

  public override getData(): null {
    return null;
  }

  public override create(): void {}
}

/** One attribute of a part in the shared output. Picking and `getVerticesData` get the same vertices from the host. */
export class DeviceVertexBuffer extends VertexBuffer {
  public constructor(
    private readonly part: SkinnedPart,
    private readonly attribute: Kind,
    output: GrowingBuffer,
    firstFloat: number,
  ) {
    const engine = part.mesh.getEngine();
    const size = FLOATS_PER_VERTEX[attribute];
    const options = { size, stride: size, offset: firstFloat, type: VertexBuffer.FLOAT };
    super(engine, new SharedBuffer(engine, output), attribute, options);
  }

  public override getFloatData(_totalVertices: number, forceCopy?: boolean): FloatArray {
    const data = this.part.hostVertices()[this.attribute];
    return forceCopy ? data.slice() : data;
  }
}
