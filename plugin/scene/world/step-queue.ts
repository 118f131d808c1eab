import { StepBuilder, type StepSources } from "./step-builder";

/** With this many steps and this many simulated seconds unreported, physics waits for the device. */
const MOST_PENDING_STEPS = 5;
const MOST_PENDING_SECONDS = 0.15;
/** Reports come in bursts, as do the substeps of an impact, but seldom of more than this. */
const MOST_SPARES = 12;

/** A step, from when it is built until its report is used. */
export class PendingStep extends StepBuilder {
  public dispatches = 0;
  /** Of Havok's step that it follows. */
  public number = 0;
  /** The frame before which its report is not to be used. */
  public due = 0;
  /** Set while the device has it. */
  public report: Promise<void> | undefined;
  /** A lost device may still write to it. */
  public isAbandoned = false;

  public readonly markReported = (): void => {
    this.report = undefined;
  };
}

/** The steps that are waiting for their reports, oldest first. */
export class StepQueue {
  private readonly queue: PendingStep[] = [];
  private readonly spares: PendingStep[] = [];
  /** The last to be reported, which is still being used. */
  private latest: PendingStep | undefined;

  public constructor(private readonly sources: StepSources) {}

  public get isCongested(): boolean {
    let count = 0;
    let seconds = 0;
    let isWaiting = false;
    for (const { report, timing, share } of this.queue) {
      // Substeps come before the step that they are part of.
      isWaiting ||= report !== undefined;
      if (share < 1 || !isWaiting) continue;
      isWaiting = false;
      count++;
      seconds += timing.h;
    }
    return count >= MOST_PENDING_STEPS && seconds >= MOST_PENDING_SECONDS;
  }

  /** How many steps could not be used yet in frame number `now`. */
  public countUnreported(now: number): number {
    return this.queue.filter(({ report, due, share }) => share === 1 && (report !== undefined || due > now)).length;
  }

  public get reports(): Promise<void>[] {
    return this.queue.flatMap(({ report }) => report ?? []);
  }

  public get isReported(): boolean {
    for (const { report } of this.queue) if (report) return false;
    return true;
  }

  /** One to build a step in. */
  public takeSpare(): PendingStep {
    return takeFirst(this.spares) ?? new PendingStep(this.sources);
  }

  public push(step: PendingStep, report: Promise<void> | undefined): void {
    step.report = report?.finally(step.markReported);
    this.queue.push(step);
  }

  /** The oldest, if its report may be used in frame number `now`. It holds until the one after it has been used. */
  public takeReported(now: number): PendingStep | undefined {
    const first = this.queue.at(0);
    if (!first || first.report || first.due > now) return undefined;
    takeFirst(this.queue);
    const { latest } = this;
    if (latest && !latest.isAbandoned && this.spares.length < MOST_SPARES) this.spares.push(latest);
    this.latest = first;
    return first;
  }

  /** Stops waiting for a device that is lost. */
  public abandon(): void {
    for (const step of this.queue) {
      step.report = undefined;
      step.isAbandoned = true;
    }
  }

  public clear(): void {
    this.queue.length = this.spares.length = 0;
    this.latest = undefined;
  }
}

/** `shift` would throw the array's storage away with its last item. */
function takeFirst(steps: PendingStep[]): PendingStep | undefined {
  const first = steps.at(0);
  for (let index = 1; index < steps.length; index++) steps[index - 1] = steps[index];
  steps.pop();
  return first;
}
