import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine";
import { BUILT_IN_MODELS } from "../../fem/materials/material";
import type { SolverFeature } from "../backend";
import { isSoftware, threadsOf } from "./adapter";
import { Kernel } from "./kernel";
import type { BufferName } from "./records";
import { kernelSources, type KernelName, type KernelType, type MaterialSource } from "./sources";
import { spreadSources, type SpreadKernelName } from "./spread/sources";

const BINDINGS: readonly BufferName[] = ["rest", "work", "frame", "report"];

function bindingsOf(kernel: string): readonly string[] {
  return kernel === "solve" || kernel === "rounds" ? [...BINDINGS, "ledgers"] : BINDINGS;
}

export type Kernels = Record<KernelName, Kernel<string>>;
export type SpreadKernels = Record<SpreadKernelName, Kernel<string>>;

/** What one body asks of the kernels. */
export interface Need {
  readonly element: KernelType;
  readonly material: MaterialSource;
  readonly features: readonly SolverFeature[];
  /** Whether the scene has enough nodes for an island to be spread. */
  readonly maySpread: boolean;
}

/**
 * The step's kernels, for the element types, materials and features that bodies have asked for. A new one compiles them
 * anew. Running bodies use the old ones meanwhile, and keep them if that fails.
 */
export class SolverKernels {
  /** In the order of the kernels' switches. They only grow, so a body's indices hold. */
  public elements: readonly KernelType[] = [];
  public materials: readonly MaterialSource[];
  public current: Kernels | undefined;
  public spread: SpreadKernels | undefined;
  private features: readonly SolverFeature[] = [];
  private readonly threads: number;
  private readonly spreadThreads: number;
  private readonly waiting = new Set<Need>();
  private queue: Promise<unknown> = Promise.resolve();

  /** Nothing is ready before `helper` is. */
  public constructor(
    private readonly engine: WebGPUEngine,
    private readonly helper: Pick<Kernel<string>, "whenReadyAsync">,
    private readonly isAbandoned: () => boolean,
  ) {
    this.threads = threadsOf(engine);
    this.spreadThreads = threadsOf(engine, true);
    this.materials = isSoftware(engine) ? [] : [...new Set(Object.values(BUILT_IN_MODELS).map(({ wgsl }) => wgsl))];
  }

  public meets({ element, material, features, maySpread }: Need): boolean {
    return (
      (!maySpread || this.spread !== undefined) &&
      this.elements.includes(element) &&
      this.materials.includes(material) &&
      features.every((feature) => this.features.includes(feature))
    );
  }

  /** Returns nothing if the need is met already. */
  public require(need: Need): Promise<void> | undefined {
    if (this.meets(need)) return undefined;
    this.waiting.add(need);
    const served = this.queue.then(() => this.serve(need));
    this.queue = served.catch(() => {});
    return served;
  }

  /** Takes along all that are waiting, since a compile is slow. If that fails, each finds out alone whose fault it was. */
  private async serve(need: Need): Promise<void> {
    // The bodies that are made in one task all get to ask.
    if (!this.meets(need)) await new Promise((resolve) => setTimeout(resolve));
    this.waiting.delete(need);
    if (this.meets(need)) return;
    const others = [...this.waiting];
    this.waiting.clear();
    await this.compile([need, ...others]).catch(() => this.compile([need]));
  }

  private async compile(needs: readonly Need[]): Promise<void> {
    if (this.isAbandoned()) return;
    const elements = [...new Set([...this.elements, ...needs.map(({ element }) => element)])];
    const materials = [...new Set([...this.materials, ...needs.map(({ material }) => material)])];
    const features = [...new Set([...this.features, ...needs.flatMap((need) => need.features)])];
    const entries = Object.entries(kernelSources(elements, materials, this.threads, features)).map(
      ([name, source]) => [name, new Kernel(this.engine, name, source, bindingsOf(name))] as const,
    );
    const maySpread = this.spread !== undefined || needs.some((need) => need.maySpread);
    const spread = maySpread && this.makeSpread(kernelSources(elements, materials, this.spreadThreads, features, true));
    const all = [this.helper, ...entries.map(([, kernel]) => kernel), ...Object.values(spread || {})];
    await Promise.all(all.map((kernel) => kernel.whenReadyAsync(this.isAbandoned)));
    this.current = Object.fromEntries(entries) as Kernels;
    this.elements = elements;
    this.materials = materials;
    this.features = features;
    if (spread) this.spread = spread;
  }

  private makeSpread(whole: Record<KernelName, string>): SpreadKernels {
    const entries = Object.entries(spreadSources(whole)).map(
      ([name, source]) => [name, new Kernel(this.engine, name, source, bindingsOf(name), name)] as const,
    );
    return Object.fromEntries(entries) as SpreadKernels;
  }
}
