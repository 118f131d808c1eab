import type { TaskControls } from "../../meshing/task";

/** Work that several callers wait for. Each can cancel its own wait, and the work stops when the last one does. */
export class SharedJob<Result> {
  private readonly controller = new AbortController();
  private readonly waiters = new Set<(fraction: number) => void>();
  private readonly result: Promise<Result>;
  private isDone = false;

  public constructor(start: (controls: TaskControls) => Promise<Result>) {
    const onProgress = (fraction: number): void => this.waiters.forEach((report) => report(fraction));
    // Starting a moment later lets the first waiter hear all the progress.
    this.result = Promise.resolve().then(() => start({ signal: this.controller.signal, onProgress }));
    this.result.then(
      () => (this.isDone = true),
      () => this.controller.abort(),
    );
  }

  /** It was cancelled or has failed. */
  public get isLost(): boolean {
    return this.controller.signal.aborted;
  }

  public waitAsync({ signal, onProgress }: TaskControls): Promise<Result> {
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        signal?.removeEventListener("abort", onAbort);
        this.waiters.delete(report);
      };
      const giveUp = (reason: unknown): void => {
        leave();
        if (this.waiters.size === 0 && !this.isDone) this.controller.abort();
        reject(reason);
      };
      const onAbort = (): void => giveUp(signal?.reason);
      const report = (fraction: number): void => {
        try {
          onProgress?.(fraction);
        } catch (error) {
          giveUp(error);
        }
      };
      if (signal?.aborted) return onAbort();
      signal?.addEventListener("abort", onAbort);
      this.waiters.add(report);
      if (this.isDone) report(1);
      this.result.then(resolve, reject).finally(leave);
    });
  }
}
