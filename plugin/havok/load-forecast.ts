import { sharedPart } from "../solver/integrator";

/** The reports that are kept. A blow lasts for one or two, and must not be taken to go on. */
const REPORTS = 4;
/** A load whose rate of change varies by less than this share of it, from step to step, keeps that rate. */
const SMOOTH_BEND = 0.05;
/** Each report moves the timid forecast by this share. */
const SMOOTHING = 0.2;

const bend = /* @__PURE__ */ new Float64Array(3);

/** Guesses how soft bodies are accelerating a rigid one in the steps that are not yet reported. */
export class LoadForecast {
  /** Six values each, newest first. */
  private readonly history: Float64Array[] = Array.from({ length: REPORTS }, () => new Float64Array(6));
  private readonly level = new Float64Array(6);
  private readonly trend = new Float64Array(6);
  private readonly timid = new Float64Array(6);

  public report(acceleration: Float64Array): void {
    const { history } = this;
    for (let age = REPORTS - 1; age > 0; age--) history[age].set(history[age - 1]);
    history[0].set(acceleration);
    for (let first = 0; first < 6; first += 3) {
      const isSmooth = this.isSmooth(first);
      for (let at = first; at < first + 3; at++) {
        const now = history[0][at];
        const before = history[1][at];
        const earlier = history[2][at];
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
    const { history } = this;
    const size = Math.hypot(history[0][first], history[0][first + 1], history[0][first + 2]);
    for (let age = 2; age < REPORTS; age++) {
      for (let axis = 0, at = first; axis < 3; axis++, at++)
        bend[axis] = history[age][at] - 2 * history[age - 1][at] + history[age - 2][at];
      if (!(Math.hypot(bend[0], bend[1], bend[2]) < SMOOTH_BEND * size)) return false;
    }
    return true;
  }
}
