import { StepBuilder, type StepSources } from "./step-builder";

/** With this many steps and this many simulated seconds unreported, physics waits for the device. */
const MOST_FLIGHTS = 5;
const MOST_SECONDS_IN_FLIGHT = 0.15;
/** Reports come in bursts, but seldom of more than this. */
const MOST_SPARES = 3;

/** A step, from when it is built until its report is used. */
export class Flight extends StepBuilder {
  public dispatches = 0;
  /** The step before which its report is not to be used. */
  public due = 0;
  /** Set while the device has it. */
  public landing: Promise<void> | undefined;
  /** A lost device may still write to it. */
  public isAbandoned = false;

  public readonly land = (): void => {
    this.landing = undefined;
  };
}

/** The steps that are waiting for their reports, oldest first. */
export class Flights {
  private readonly queue: Flight[] = [];
  private readonly spares: Flight[] = [];

  public constructor(private readonly sources: StepSources) {}

  public get isCongested(): boolean {
    let count = 0;
    let seconds = 0;
    for (const { landing, timing } of this.queue) {
      if (!landing) continue;
      count++;
      seconds += timing.h;
    }
    return count >= MOST_FLIGHTS && seconds >= MOST_SECONDS_IN_FLIGHT;
  }

  public get landings(): Promise<void>[] {
    return this.queue.flatMap(({ landing }) => landing ?? []);
  }

  public get isLanded(): boolean {
    for (const { landing } of this.queue) if (landing) return false;
    return true;
  }

  /** One to build a step in. */
  public take(): Flight {
    return takeFirst(this.spares) ?? new Flight(this.sources);
  }

  public launch(flight: Flight, landing: Promise<void> | undefined): void {
    flight.landing = landing?.finally(flight.land);
    this.queue.push(flight);
  }

  /** The oldest, if its report may be used in the given step. It holds until the next `take`. */
  public arrive(step: number): Flight | undefined {
    const first = this.queue.at(0);
    if (!first || first.landing || first.due > step) return undefined;
    takeFirst(this.queue);
    if (!first.isAbandoned && this.spares.length < MOST_SPARES) this.spares.push(first);
    return first;
  }

  /** Stops waiting for a device that is lost. */
  public abandon(): void {
    for (const flight of this.queue) {
      flight.landing = undefined;
      flight.isAbandoned = true;
    }
  }

  public clear(): void {
    this.queue.length = this.spares.length = 0;
  }
}

/** `shift` would throw the array's storage away with its last item. */
function takeFirst(flights: Flight[]): Flight | undefined {
  const first = flights.at(0);
  for (let index = 1; index < flights.length; index++) flights[index - 1] = flights[index];
  flights.pop();
  return first;
}
