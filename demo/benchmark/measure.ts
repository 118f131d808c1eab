import type { Run } from "./runs";

/** Times are in milliseconds a step. */
export interface Measurement {
  readonly nodes: number;
  readonly mean: number;
  readonly median: number;
  readonly p99: number;
  /** Of the run's result, relative to the true one. */
  readonly error: number;
  /** Means, for our own runs: the main thread, and then each kernel if the engine times them. */
  readonly stages: Readonly<Record<string, number>>;
  /** The mean of a step's conjugate-gradient iterations, for our own runs. */
  readonly iterations: number;
  readonly dispatches: number;
  readonly gpuBytes: number;
}

/** Takes the run to its end and disposes of it. The first step compiles and sets up, and is left out. */
export async function measureAsync(
  run: Run,
  steps: number,
  truth: number,
  between?: () => unknown,
): Promise<Measurement> {
  try {
    await run.step();
    const times: number[] = [];
    const stages: Record<string, number> = {};
    let iterations = 0;
    for (let step = 0; step < steps; step++) {
      if (between) await between();
      const start = performance.now();
      await run.step();
      times.push(performance.now() - start);
      const stats = run.stats?.();
      iterations += (stats?.linearIterations ?? 0) / steps;
      for (const [stage, time] of Object.entries(stats ? { "main thread": stats.mainThreadMs, ...stats.kernelMs } : {}))
        stages[stage] = (stages[stage] ?? 0) + time / steps;
    }
    const { dispatches = 0, gpuBytes = 0 } = run.stats?.() ?? {};
    times.sort((a, b) => a - b);
    return {
      ...{ nodes: run.nodes, stages, iterations, dispatches, gpuBytes },
      mean: times.reduce((sum, time) => sum + time) / steps,
      median: times[steps >> 1],
      p99: times[Math.floor(0.99 * steps)],
      error: Math.abs((await run.result()) / truth - 1),
    };
  } finally {
    run.dispose();
  }
}
