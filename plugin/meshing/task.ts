/** Long work that yields wherever it can be paused. A yielded number is the fraction of the whole job that is done. */
export type Task<Result> = Generator<number | undefined, Result, undefined>;

/** A loop over cheap items yields once in this many, so that pausing costs next to nothing. */
const ITEMS_PER_PAUSE = 256;

export function isPausePoint(item: number): boolean {
  return item % ITEMS_PER_PAUSE === 0;
}

export function runToEnd<Result>(task: Task<Result>): Result {
  for (;;) {
    const step = task.next();
    if (step.done) return step.value;
  }
}
