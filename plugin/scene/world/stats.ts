import type { PendingStep } from "./step-queue";

/** The last step that has been reported. Iterations and the residual are those of the island that had the most. */
export interface SoftBodyStats {
  /** The solver's nonlinear iterations, and the conjugate-gradient iterations or contact sweeps inside them. */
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
  /** Milliseconds of this library's work on the calling thread since the step before, without Havok's own step. */
  readonly mainThreadMs: number;
  readonly gpuBytes: number;
  /** Each kernel's milliseconds in a recent frame, if `engine.enableGPUTimingMeasurements` was set before the first body. */
  readonly kernelMs?: Readonly<Record<string, number>>;
}

type Tally = { -readonly [Name in keyof SoftBodyStats]: SoftBodyStats[Name] };

export const NO_STATS: SoftBodyStats = {
  iterations: 0,
  linearIterations: 0,
  residual: 0,
  converged: true,
  awakeBodies: 0,
  contacts: 0,
  droppedContacts: 0,
  dispatches: 0,
  mainThreadMs: 0,
  gpuBytes: 0,
};

/** Counts in place, and makes an object only for a game that asks. */
export class StatsKeeper {
  private readonly tally: Tally = { ...NO_STATS, kernelMs: undefined };
  private snapshot: SoftBodyStats | undefined = NO_STATS;
  private isInStep = false;

  public get stats(): SoftBodyStats {
    return (this.snapshot ??= { ...this.tally });
  }

  /** For the caller to change. */
  public edit(): Tally {
    this.snapshot = undefined;
    return this.tally;
  }

  /** A step's substeps come before it, and count towards it. */
  public summarise({ islands, isReported, start, share, hasMoreSubsteps, dispatches }: PendingStep): Tally {
    const tally = this.edit();
    if (!this.isInStep) {
      tally.iterations = tally.linearIterations = tally.residual = 0;
      tally.awakeBodies = tally.contacts = tally.droppedContacts = tally.dispatches = 0;
      tally.converged = true;
    }
    this.isInStep = share < 1;
    tally.dispatches += dispatches;
    if (!isReported) return tally;
    for (const { result, softs } of islands) {
      tally.iterations = Math.max(tally.iterations, result.newtonIterations);
      tally.linearIterations = Math.max(tally.linearIterations, result.linearIterations);
      tally.residual = Math.max(tally.residual, result.failed ? Infinity : result.residual);
      tally.converged &&= result.converged;
      if (start === 0) tally.awakeBodies += softs.length;
      for (const soft of softs) {
        if (!hasMoreSubsteps) tally.contacts += soft.result.contactCount;
        tally.droppedContacts += soft.result.droppedContacts;
      }
    }
    return tally;
  }
}
