import type { StorageBuffer } from "@babylonjs/core/Buffers/storageBuffer";
import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine";
import type { GrowingBuffer } from "./growing-buffer";
import { deviceOf } from "./internals";

const BYTES_PER_VEC4 = 16;
/** WebGPU's flags, whose globals Node lacks. */
const MAP_READ = 1;
const COPY_DST = 8;
const LEAST_BYTES = 2 ** 12;
/** Enough for every step that may be in flight. A burst of reads beyond that leaves nothing behind. */
const MOST_SPARES = 16;

type Source = Pick<GrowingBuffer, "storage">;

/** Copies from the device to the host, through staging buffers that are used again. */
export class Readback {
  private readonly spares: GPUBuffer[] = [];
  private device: GPUDevice | undefined;

  public constructor(private readonly engine: WebGPUEngine) {}

  /** A copy of some vec4s, which is empty if the engine is disposed first. */
  public async read(buffer: Source, at: number, length: number): Promise<Float32Array> {
    let copy = new Float32Array();
    await this.visit(buffer, at, length, (values) => (copy = values.slice()));
    return copy;
  }

  /** Lends some vec4s to `use`. It submits what has been recorded, so that the read sees that and nothing later. */
  public async visit(
    { storage }: Source,
    at: number,
    length: number,
    use: (values: Float32Array) => unknown,
  ): Promise<void> {
    const device = deviceOf(this.engine);
    // Babylon replaces a lost device before it tells anyone.
    if (device !== this.device) this.dispose();
    this.device = device;
    const bytes = BYTES_PER_VEC4 * length;
    const staging = this.takeStaging(device, bytes);
    this.engine.flushFramebuffer();
    const source = (storage as StorageBuffer).getBuffer().underlyingResource as GPUBuffer;
    const encoder = device.createCommandEncoder();
    encoder.copyBufferToBuffer(source, BYTES_PER_VEC4 * at, staging, 0, bytes);
    device.queue.submit([encoder.finish()]);
    try {
      await staging.mapAsync(MAP_READ, 0, bytes);
    } catch (error) {
      if (this.engine.isDisposed) return;
      throw error;
    }
    use(new Float32Array(staging.getMappedRange(0, bytes)));
    staging.unmap();
    if (device !== this.device) staging.destroy();
    else if (this.spares.push(staging) > MOST_SPARES) this.spares.shift()?.destroy();
  }

  public dispose(): void {
    for (const spare of this.spares.splice(0)) spare.destroy();
    this.device = undefined;
  }

  private takeStaging(device: GPUDevice, bytes: number): GPUBuffer {
    const size = Math.max(2 ** Math.ceil(Math.log2(bytes)), LEAST_BYTES);
    const index = this.spares.findIndex((spare) => spare.size === size);
    if (index >= 0) return this.spares.splice(index, 1)[0];
    return device.createBuffer({ label: "soft bodies' readback", size, usage: MAP_READ | COPY_DST });
  }
}
