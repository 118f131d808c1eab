import { sharedPart } from "../solver/integrator";

/** The reports that are kept. A blow lasts for one or two, and must not be taken to go on. */
const REPORTS = 4;
/** A load whose rate of change varies by less than this share of it, from step to step, keeps that rate. */
const SMOOTH_BEND = 0.05;
/** Each report moves the timid forecast by this share. */
const SMOOTHING = 0.2;

/** Guesses how soft bodies are accelerating a rigid one in the steps that are not yet reported. */
export class LoadForecast {
  /** Six values each, newest first. */
  private history: Float64Array[] = Array.from({ length: REPORTS }, () => new Float64Array(6));
  private readonly level = new Float64Array(6);
  private readonly trend = new Float64Array(6);
  private readonly timid = new Float64Array(6);

  public report(acceleration: Float64Array): void {
    this.history = [acceleration, ...this.history.slice(0, -1)];
    for (const first of [0, 3]) {
      const isSmooth = this.isSmooth(first);
      for (let at = first; at < first + 3; at++) {
        const [now, before, earlier] = this.history.map((values) => values[at]);
        const steady = sharedPart(sharedPart(now, before), earlier);
        this.level[at] = isSmooth ? now : steady;
        this.trend[at] = isSmooth ? sharedPart(now - before, before - earlier) : 0;
        this.timid[at] += SMOOTHING * (steady - this.timid[at]);
      }
    }
  }

  /** Component `at`, so many steps after the last report. A timid forecast is slow to change. */
  public after(steps: number, at: number, isTimid: boolean): number {
    return isTimid ? this.timid[at] : this.level[at] + steps * this.trend[at];
  }

  private isSmooth(first: number): boolean {
    const vectors = this.history.map((values) => values.subarray(first, first + 3));
    return vectors.slice(2).every((earlier, index) => {
      const bend = earlier.map((value, axis) => value - 2 * vectors[index + 1][axis] + vectors[index][axis]);
      return Math.hypot(...bend) < SMOOTH_BEND * Math.hypot(...vectors[0]);
    });
  }
}
