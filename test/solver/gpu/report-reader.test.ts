import { expect, test } from "vitest";
import { BODY_REPORT, ISLAND_REPORT, PAIR_REPORT, RIGID_REPORT, ROW_REPORT } from "../../../plugin/solver/gpu/layout";
import { FLOATS } from "../../../plugin/solver/gpu/records";
import { readReport } from "../../../plugin/solver/gpu/report-reader";
import { timingOf } from "../../../plugin/solver/integrator";
import { noMotion } from "../../../plugin/solver/motion";
import { EFFORT } from "../../../plugin/solver/settings";
import type { Island, Step } from "../../../plugin/solver/step";

const LENGTH =
  FLOATS * [ISLAND_REPORT, BODY_REPORT, PAIR_REPORT, RIGID_REPORT, ROW_REPORT].reduce((sum, { size }) => sum + size, 0);

/** With one of everything that is reported. */
function island() {
  const pair = { results: [{ point: new Float64Array(3), normal: new Float64Array(3) }] };
  const soft = {
    model: { radius: 1, volume: 1 },
    material: { mu: 1, lambda: 1 },
    density: 1,
    pairs: [pair],
    result: { ...noMotion(), absorbed: new Float64Array(3) },
  };
  return { softs: [soft], rigids: [{}], rows: [{}], result: {} } as unknown as Island;
}

function numbersIn(value: unknown): number[] {
  if (typeof value === "number") return [value];
  return value && typeof value === "object" ? Object.values(value).flatMap(numbersIn) : [];
}

test.each([NaN, Infinity])("%d anywhere in a report fails its own island, and reaches no body", (bad) => {
  const error = ISLAND_REPORT.offsets.error;
  for (let at = error; at < LENGTH; at = Math.max(at + 1, FLOATS * ISLAND_REPORT.size)) {
    const islands = [island(), island()];
    const report = new Float32Array(2 * LENGTH);
    report[at] = bad;
    report[LENGTH + FLOATS * ISLAND_REPORT.size + BODY_REPORT.offsets.centre] = 2;
    const step: Step = { islands, timing: timingOf("bdf2", 0.01), effort: EFFORT.fast, isReported: false, reportMs: 0 };
    readReport(step, report, new Map());
    expect(islands.map(({ result }) => result.failed)).toEqual([true, false]);
    expect(numbersIn({ ...islands[0], result: undefined }).every(Number.isFinite)).toBe(true);
    expect(islands[1].softs[0].result.centre[0]).toBe(2);
  }
});
