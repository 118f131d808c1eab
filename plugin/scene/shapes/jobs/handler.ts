/** The entry of the worker that runs jobs. */
import type { Answer } from "../../../worker/spawn";
import { buffersIn } from "../../../worker/transfer";
import { runJob, type JobRequest } from "./jobs";

export default async function handle(
  request: JobRequest,
  onProgress: (fraction: number) => void,
): Promise<Answer<unknown>> {
  const reply = await runJob(request, { onProgress });
  return { reply, transfer: [...buffersIn(reply)] };
}
