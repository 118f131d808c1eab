import type { StorageBuffer } from "@babylonjs/core/Buffers/storageBuffer";
import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine";
import copy from "../../../shaders/copy.wgsl?raw";
import { SoftBodyError } from "../../errors";
import { RangeAllocator, type Range } from "../range-allocator";
import { BYTES_PER_WORD, GrowingBuffer, mostWordsOf } from "./growing-buffer";
import { Kernel } from "./kernel";
import { FLOATS } from "./records";

export type CopyKernel = Kernel<"source" | "destination">;

export function createCopyKernel(engine: WebGPUEngine): CopyKernel {
  return new Kernel(engine, "copy", copy, ["source", "destination"]);
}

const COPY_GROUPS = 128;
const BYTES_PER_MIB = 2 ** 20;
/** In vec4s. Soft bodies leave this much for what a step itself needs, which cannot be refused. */
export const HEADROOM = 2 ** 18;

/** A buffer of vec4s that is handed out in ranges, and keeps its contents as it grows. Place 0 means "nowhere". */
export class Arena {
  /** In vec4s. */
  private readonly limit: number;
  private readonly allocator: RangeAllocator;
  private buffer: GrowingBuffer;

  public constructor(
    private readonly engine: WebGPUEngine,
    private readonly label: string,
    private readonly copier: CopyKernel,
  ) {
    this.limit = mostWordsOf(engine.currentLimits) / FLOATS;
    this.allocator = new RangeAllocator(this.limit);
    this.buffer = new GrowingBuffer(engine, label);
    this.buffer.reserve(FLOATS);
    this.allocator.allocate(1);
  }

  public get storage(): StorageBuffer {
    return this.buffer.storage as StorageBuffer;
  }

  /** In vec4s. */
  public get end(): number {
    return this.allocator.end;
  }

  public get words(): number {
    return this.buffer.words;
  }

  /** The range ends at least `headroom` before the limit. */
  public tryAllocate(length: number, headroom: number): Range | undefined {
    const range = this.allocator.allocate(Math.max(length, 1));
    if (range && range.start + length + headroom > this.limit) {
      this.allocator.free(range);
      return undefined;
    }
    if (FLOATS * this.allocator.end > this.buffer.words) this.grow();
    return range;
  }

  public allocate(length: number, headroom: number = 0): Range {
    const range = this.tryAllocate(length, headroom);
    if (range) return range;
    const mebibytes = Math.round((BYTES_PER_WORD * FLOATS * this.limit) / BYTES_PER_MIB);
    const hasMore = mostWordsOf(this.engine.supportedLimits) > FLOATS * this.limit;
    throw new SoftBodyError(
      `The ${this.label} would pass the device's limit of ${mebibytes} MiB a buffer. ` +
        (hasMore ? "This GPU offers more: make the WebGPUEngine with setMaximumLimits: true. Or use" : "Use") +
        ' fewer bodies or a lower resolution, or backend: "cpu".',
    );
  }

  public free(range: Range | undefined): void {
    this.allocator.free(range);
  }

  public write(at: number, data: Float32Array): void {
    this.buffer.write(data, FLOATS * at);
  }

  public dispose(): void {
    this.buffer.release();
  }

  private grow(): void {
    const old = this.buffer;
    this.buffer = new GrowingBuffer(this.engine, this.label);
    this.buffer.reserve(FLOATS * this.allocator.end);
    this.copier.bind("source", old.storage);
    this.copier.bind("destination", this.buffer.storage);
    this.copier.dispatch(COPY_GROUPS);
    // Writes land before whatever is still unsent, so the copy has to go first.
    this.engine.flushFramebuffer();
    old.release();
  }
}
