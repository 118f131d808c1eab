import { WorkerPool } from "../../../worker/pool";
import source from "./handler.ts?handler";
import type { JobRequest } from "./jobs";

export const pool = /* @__PURE__ */ new WorkerPool<JobRequest, unknown, number>(source);
