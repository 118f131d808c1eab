import type { StorageBuffer } from "@babylonjs/core/Buffers/storageBuffer";
import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine";
import { isSoftware } from "./adapter";
import { BYTES_PER_WORD, FOR_DISPATCHES, GrowingBuffer } from "./growing-buffer";
import { encoderOf } from "./internals";
import type { Kernel } from "./kernel";

/** Dispatches a solve that takes several rounds. They are all sent at once, and those that come too late do nothing. */
export class Rounds {
  public readonly ledgers: GrowingBuffer;
  /**
   * A card leaves an idle round at its first branch, for less than a browser takes to validate an indirect dispatch. A
   * software adapter runs every branch, so there the rounds are indirect, and end with no workgroups.
   */
  private readonly gate: GrowingBuffer | undefined;

  /** Each workgroup keeps its progress in a ledger. A software adapter is asked after so many rounds whether any is unfinished. */
  public constructor(
    private readonly engine: WebGPUEngine,
    private readonly ledgerBytes: number,
    private readonly roundsPerCheck: number,
  ) {
    this.ledgers = new GrowingBuffer(engine, "soft bodies' progress");
    if (isSoftware(engine)) this.gate = new GrowingBuffer(engine, "soft bodies' workgroups", FOR_DISPATCHES);
  }

  /** The kernel has all its other buffers. */
  public run(kernel: Kernel<string>, groups: number, rounds: number): void {
    const { engine, ledgers, gate, ledgerBytes, roundsPerCheck } = this;
    ledgers.reserve((ledgerBytes * (groups + 1)) / BYTES_PER_WORD);
    kernel.bind("ledgers", ledgers.storage);
    encoderOf(engine).clearBuffer(resourceOf(ledgers));
    if (rounds === 1) return kernel.dispatch(groups);
    if (!gate) return kernel.repeat(rounds, groups);
    gate.reserve(3);
    gate.write(Uint32Array.of(groups, 1, 1), 0);
    for (let round = 0; round < rounds; round += roundsPerCheck) {
      kernel.repeat(Math.min(roundsPerCheck, rounds - round), resourceOf(gate));
      encoderOf(engine).copyBufferToBuffer(resourceOf(ledgers), 0, resourceOf(gate), 0, BYTES_PER_WORD);
      encoderOf(engine).clearBuffer(resourceOf(ledgers), 0, BYTES_PER_WORD);
    }
  }

  public dispose(): void {
    this.ledgers.release();
    this.gate?.release();
  }
}

function resourceOf({ storage }: GrowingBuffer): GPUBuffer {
  return (storage as StorageBuffer).getBuffer().underlyingResource as GPUBuffer;
}
