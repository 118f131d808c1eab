import { spawnWorker, type SpawnedWorker } from "./spawn";

/** A long job need not hold up a short one, and the game keeps most of its cores. */
const MOST_WORKERS = 2;

/** Workers of one source, started as they are needed. One is kept when there is no work, with its compiled code. */
export class WorkerPool<Request, Reply, Note> {
  private idle: SpawnedWorker<Request, Reply, Note> | undefined;
  private busy = 0;
  private readonly waiting: (() => void)[] = [];

  public constructor(private readonly source: string) {}

  /** `signal` stops the request's worker, and rejects with its reason. */
  public async request(message: Request, onNote?: (note: Note) => void, signal?: AbortSignal): Promise<Reply> {
    if (this.busy < MOST_WORKERS) this.busy++;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      signal?.throwIfAborted();
      return await this.send(message, onNote, signal);
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.busy--;
    }
  }

  private async send(message: Request, onNote?: (note: Note) => void, signal?: AbortSignal): Promise<Reply> {
    const worker = this.idle ?? spawnWorker<Request, Reply, Note>(this.source);
    this.idle = undefined;
    const stop = (): void => worker.dispose();
    signal?.addEventListener("abort", stop);
    try {
      const reply = await worker.request(message, [], onNote);
      signal?.throwIfAborted();
      if (this.idle) stop();
      else this.idle = worker;
      return reply;
    } catch (error) {
      stop();
      signal?.throwIfAborted();
      throw error;
    } finally {
      signal?.removeEventListener("abort", stop);
    }
  }
}
