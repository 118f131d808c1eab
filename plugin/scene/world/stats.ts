import type { Island } from "../../solver/step";

/** The last step that has been reported. Iterations and the residual are those of the island that had the most. */
export interface SoftBodyStats {
  /** Newton iterations, and the conjugate-gradient iterations inside them. */
  readonly iterations: number;
  readonly linearIterations: number;
  /** The error that was left, as an acceleration in m/s². */
  readonly residual: number;
  readonly converged: boolean;
  readonly awakeBodies: number;
  readonly contacts: number;
  /** Contacts that found no room on the device. Their buffer grows for the next step. */
  readonly droppedContacts: number;
  /** Compute dispatches, without the one that deforms the meshes. */
  readonly dispatches: number;
  /** Milliseconds of this library's work on the calling thread, without Havok's own step. */
  readonly mainThreadMs: number;
  readonly gpuBytes: number;
  /** Each kernel's milliseconds in a recent frame, if `engine.enableGPUTimingMeasurements` was set before the first body. */
  readonly kernelMs?: Readonly<Record<string, number>>;
}

type Costs = Pick<SoftBodyStats, "dispatches" | "mainThreadMs" | "gpuBytes" | "kernelMs">;

export function summarise(islands: readonly Island[], costs: Costs): SoftBodyStats {
  const stats = {
    iterations: 0,
    linearIterations: 0,
    residual: 0,
    converged: true,
    awakeBodies: 0,
    contacts: 0,
    droppedContacts: 0,
    ...costs,
  };
  for (const { result, softs } of islands) {
    if (!result) continue;
    stats.iterations = Math.max(stats.iterations, result.newtonIterations);
    stats.linearIterations = Math.max(stats.linearIterations, result.linearIterations);
    stats.residual = Math.max(stats.residual, result.failed ? Infinity : result.residual);
    stats.converged &&= result.converged;
    stats.awakeBodies += softs.length;
    for (const soft of softs) {
      stats.contacts += soft.result?.contactCount ?? 0;
      stats.droppedContacts += soft.result?.droppedContacts ?? 0;
    }
  }
  return stats;
}

export const NO_STATS: SoftBodyStats = /* @__PURE__ */ summarise([], { dispatches: 0, mainThreadMs: 0, gpuBytes: 0 });
