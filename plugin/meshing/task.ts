/** Long work that yields wherever it can be paused. A yielded number is the fraction of the whole job that is done. */
export type Task<Result> = Generator<number | undefined, Result, undefined>;

/** A loop over cheap items yields once in this many, so that pausing costs next to nothing. */
const ITEMS_PER_PAUSE = 256;

export function isPausePoint(item: number): boolean {
  return item % ITEMS_PER_PAUSE === 0;
}

/** The loop stays outside the generator, where JavaScript engines compile it sooner and better. */
export function* forEachIndex(count: number, visit: (index: number) => void, perPause = ITEMS_PER_PAUSE): Task<void> {
  for (let start = 0; start < count; start += perPause) {
    visitRange(start, Math.min(start + perPause, count), visit);
    yield;
  }
}

function visitRange(start: number, end: number, visit: (index: number) => void): void {
  for (let index = start; index < end; index++) visit(index);
}

export function runToEnd<Result>(task: Task<Result>): Result {
  for (;;) {
    const step = task.next();
    if (step.done) return step.value;
  }
}

export interface TaskControls {
  /** Stops the work at its next pause, and rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Called with a fraction that rises from 0 to 1. */
  readonly onProgress?: (fraction: number) => void;
}

/** Milliseconds of work between two turns of the event loop. More would cost the page frames. */
const SLICE_DURATION = 10;

export async function runInSlices<Result>(task: Task<Result>, { signal, onProgress }: TaskControls): Promise<Result> {
  let progress = 0;
  for (;;) {
    signal?.throwIfAborted();
    onProgress?.(progress);
    const deadline = performance.now() + SLICE_DURATION;
    do {
      const step = task.next();
      if (step.done) {
        onProgress?.(1);
        return step.value;
      }
      progress = Math.max(progress, step.value ?? 0);
    } while (performance.now() < deadline);
    await nextTurn();
  }
}

/** A message, unlike a timer, is not delayed by 4 ms when nested, nor by a second in a hidden tab. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(undefined);
  });
}

/** Runs one stage of a job, and reports its progress as the stretch of the whole from `start` to `end`. */
export function* within<Result>(start: number, end: number, stage: Task<Result>): Task<Result> {
  yield start;
  for (;;) {
    const step = stage.next();
    if (step.done) return step.value;
    yield step.value === undefined ? undefined : start + (end - start) * Math.min(step.value, 1);
  }
}
