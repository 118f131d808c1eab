import type { TaskControls } from "../../meshing/task";
import { SharedJob } from "./shared-job";

interface RememberedWork<Request, Result> {
  readonly request: Request;
  job?: SharedJob<Result>;
  result?: Result;
}

/** The results of the last few requests, finished or not, for any like request to share. */
export class RecentWork<Request, Result> {
  /** The latest first. */
  private entries: RememberedWork<Request, Result>[] = [];

  public constructor(
    private readonly capacity: number,
    private readonly areAlike: (first: Request, second: Request) => boolean,
  ) {}

  public obtain(request: Request, make: () => Result): Result {
    const entry = this.entryFor(request);
    return (entry.result ??= make());
  }

  public obtainAsync(
    request: Request,
    makeAsync: (controls: TaskControls) => Promise<Result>,
    controls: TaskControls,
  ): Promise<Result> {
    const entry = this.entryFor(request);
    if (!entry.job || entry.job.isLost) {
      entry.job = new SharedJob(async (shared) => {
        const result = entry.result ?? (await makeAsync(shared));
        return (entry.result ??= result);
      });
    }
    return entry.job.waitAsync(controls);
  }

  private entryFor(request: Request): RememberedWork<Request, Result> {
    const entry = this.entries.find((other) => this.areAlike(other.request, request)) ?? { request };
    this.entries = [entry, ...this.entries.filter((other) => other !== entry)].slice(0, this.capacity);
    return entry;
  }
}
