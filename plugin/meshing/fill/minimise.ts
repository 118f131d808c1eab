import type { Task } from "../task";

/** Returns the value at `x`, infinite where `x` is forbidden, and writes the gradient. */
export type Objective = (x: Float64Array, gradient: Float64Array) => number;

/** Steps that L-BFGS remembers. More barely shortens the descent. */
const MEMORY = 6;
const STEP_HALVINGS = 20;
/** Before any curvature is known, no unknown moves by more than this part of its scale. */
const FIRST_STEP = 0.02;

/** L-BFGS with a backtracking line search, in place. `scales` gives the distance over which each unknown matters. */
export function* minimise(objective: Objective, x: Float64Array, scales: Float64Array, iterations: number): Task<void> {
  const history: { step: Float64Array; change: Float64Array; curvature: number }[] = [];
  const vector = (): Float64Array => new Float64Array(x.length);
  const [gradient, trialGradient, trial, direction] = [vector(), vector(), vector(), vector()];
  let value = objective(x, gradient);
  let compliance = FIRST_STEP / gradient.reduce((most, slope, i) => Math.max(most, Math.abs(slope) * scales[i]), 0);

  for (let iteration = 0; iteration < iterations; iteration++) {
    direction.set(gradient);
    const shares = history.map(({ step, change, curvature }) => {
      const share = inner(step, direction) / curvature;
      accumulate(direction, change, -share);
      return share;
    });
    for (let i = 0; i < x.length; i++) direction[i] *= compliance * scales[i] * scales[i];
    for (let age = history.length - 1; age >= 0; age--) {
      const { step, change, curvature } = history[age];
      accumulate(direction, step, shares[age] - inner(change, direction) / curvature);
    }

    let trialValue = Infinity;
    for (let halving = 0; !(trialValue < value); halving++) {
      if (halving > STEP_HALVINGS) return;
      trial.set(x);
      accumulate(trial, direction, -1 / 2 ** halving);
      trialValue = objective(trial, trialGradient);
      yield;
    }

    const [step, change] = [trial.slice(), trialGradient.slice()];
    accumulate(step, x, -1);
    accumulate(change, gradient, -1);
    const curvature = inner(step, change);
    if (curvature > 0) {
      history.unshift({ step, change, curvature });
      history.splice(MEMORY);
      let scaledChange = 0;
      for (let i = 0; i < x.length; i++) scaledChange += (change[i] * scales[i]) ** 2;
      compliance = curvature / scaledChange;
    }
    x.set(trial);
    gradient.set(trialGradient);
    value = trialValue;
  }
}

function inner(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function accumulate(sum: Float64Array, term: Float64Array, factor: number): void {
  for (let i = 0; i < sum.length; i++) sum[i] += factor * term[i];
}
