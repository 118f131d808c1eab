import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine";
import type { DeviceState } from "./device-state";
import type { Frame } from "./frame";
import { GrowingBuffer } from "./growing-buffer";
import type { Kernel } from "./kernel";
import { LEDGER_BYTES, PAUSE_BYTES } from "./layout";
import { FLOATS } from "./records";
import { Rounds } from "./rounds";
import type { Kernels, SpreadKernels } from "./solver-kernels";
import type { KernelName } from "./sources";

/** See `Rounds`. Asking takes about as long as so many idle rounds of a spread island. */
const ROUNDS_PER_CHECK = 4;

/** Sends a frame, and dispatches the kernels that work on it. They must be submitted before the next one is sent. */
export class Dispatcher {
  public readonly report: GrowingBuffer;
  /** For the last frame. */
  public dispatches = 0;
  private readonly frame: GrowingBuffer;
  /** Of the islands that one workgroup solves, and of those that are spread. */
  private readonly slices: Rounds;
  private readonly rounds: Rounds;
  /** The stage of each kernel of the last frame. */
  private readonly stages = new Map<Kernel<string>, KernelName>();

  public constructor(
    engine: WebGPUEngine,
    private readonly device: DeviceState,
  ) {
    this.frame = new GrowingBuffer(engine, "soft bodies' frame");
    this.report = new GrowingBuffer(engine, "soft bodies' report");
    this.slices = new Rounds(engine, PAUSE_BYTES, 1);
    this.rounds = new Rounds(engine, LEDGER_BYTES, ROUNDS_PER_CHECK);
  }

  public get words(): number {
    return this.frame.words + this.report.words + this.slices.ledgers.words + this.rounds.ledgers.words;
  }

  /** By stage, if the engine times its passes. */
  public get milliseconds(): Record<KernelName, number> | undefined {
    if (this.device.kernels.current?.solve.milliseconds === undefined) return undefined;
    const sums = { begin: 0, detect: 0, solve: 0, finish: 0 };
    for (const [kernel, stage] of this.stages) sums[stage] += kernel.milliseconds ?? 0;
    return sums;
  }

  public edit(frame: Frame): void {
    this.send(frame);
    this.dispatch("begin", (this.device.kernels.current as Kernels).begin, 1);
  }

  public step(frame: Frame): void {
    const { bodyCount, wholeIslandCount, shareCount, hasCutBodies, slices, rounds } = frame;
    const { begin, detect, solve, finish } = this.device.kernels.current as Kernels;
    const spread = this.device.kernels.spread as SpreadKernels;
    this.stages.clear();
    this.send(frame);
    if (hasCutBodies) this.dispatch("begin", spread.weighStart, shareCount);
    this.dispatch("begin", begin, bodyCount);
    if (hasCutBodies) {
      const { survey, guess, orient, bound, countContacts, listContacts } = spread;
      for (const kernel of [survey, guess, orient, bound]) this.dispatch("begin", kernel, shareCount);
      for (const kernel of [countContacts, listContacts]) this.dispatch("detect", kernel, shareCount);
    }
    this.dispatch("detect", detect, bodyCount);
    if (wholeIslandCount > 0) this.repeat(this.slices, solve, wholeIslandCount, slices);
    if (shareCount > 0) this.repeat(this.rounds, spread.rounds, shareCount, rounds);
    if (hasCutBodies) this.dispatch("finish", spread.weighEnd, shareCount);
    this.dispatch("finish", finish, bodyCount);
  }

  public dispose(): void {
    this.frame.release();
    this.report.release();
    this.slices.dispose();
    this.rounds.dispose();
  }

  private send({ writer, reportLength }: Frame): void {
    this.frame.reserve(FLOATS * writer.length);
    this.frame.write(writer.data, 0, FLOATS * writer.length);
    this.report.reserve(FLOATS * reportLength);
    this.dispatches = 0;
  }

  private dispatch(stage: KernelName, kernel: Kernel<string>, groups: number): void {
    this.bind(stage, kernel).dispatch(groups);
    this.dispatches++;
  }

  private repeat(by: Rounds, kernel: Kernel<string>, groups: number, times: number): void {
    by.run(this.bind("solve", kernel), groups, times);
    this.dispatches += times;
  }

  private bind(stage: KernelName, kernel: Kernel<string>): Kernel<string> {
    this.stages.set(kernel, stage);
    kernel.bind("rest", this.device.rest.arena.storage);
    kernel.bind("work", this.device.work.storage);
    kernel.bind("frame", this.frame.storage);
    kernel.bind("report", this.report.storage);
    return kernel;
  }
}
