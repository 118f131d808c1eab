import type { TaskControls } from "../../../meshing/task";
import { WorkerRefusedError } from "../../../worker/spawn";
import type { JobInput, JobName, JobOutput } from "./jobs";

let isWorkerRefused = false;

/**
 * Runs a job in a worker, or on this thread in slices where the page allows no workers. Either way its code is fetched
 * only now, so a game whose shapes are small, and baked or primitive, never loads the mesher.
 */
export async function runJobAsync<Name extends JobName>(
  name: Name,
  input: JobInput<Name>,
  controls: TaskControls = {},
): Promise<JobOutput<Name>> {
  if (!isWorkerRefused) {
    const { pool } = await import("./job-pool");
    try {
      return (await pool.request({ name, input }, controls.onProgress, controls.signal)) as JobOutput<Name>;
    } catch (error) {
      if (!(error instanceof WorkerRefusedError)) throw error;
      isWorkerRefused = true;
    }
  }
  const { runJob } = await import("./jobs");
  return (await runJob({ name, input }, controls)) as JobOutput<Name>;
}
