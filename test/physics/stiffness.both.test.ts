import { describe, expect, test } from "vitest";
import { relativeError, turningPoints } from "../support/measures";
import { clampBox, CLAMPED_BOXES, settleBox, tipError } from "./clamped-boxes";

const BEAM = { cells: [14, 1, 1] } as const;

describe("a clamped beam", () => {
  test.each(["cantilever-stiff", "cantilever-medium", "cantilever-soft"] as const)(
    "%s settles within two per cent",
    async (name) => {
      expect(tipError(CLAMPED_BOXES[name], await settleBox(CLAMPED_BOXES[name], BEAM))).toBeLessThan(0.02);
    },
  );

  test("sags alike at 30 and 240 steps a second", async () => {
    const box = CLAMPED_BOXES["cantilever-stiff"];
    const [slow, fast] = [await settleBox(box, BEAM, 1 / 30), await settleBox(box, BEAM, 1 / 240)];
    expect(relativeError(slow.y, fast.y)).toBeLessThan(0.005);
  });

  async function ring(integrator: "bdf2" | "backward-euler") {
    // A tenth of the load keeps the beam in the linear range that the reference frequency is for.
    const { stage, tip } = await clampBox({ ...CLAMPED_BOXES["cantilever-medium"], gravity: [0, -1, 0] }, BEAM, {
      integrator,
    });
    const heights: number[] = [];
    await stage.run(2.7, async () => heights.push((await tip()).y));
    const points = turningPoints(heights).slice(1, 8);
    const swing = (index: number) => Math.abs(points[index + 1].value - points[index].value);
    return { frequency: (60 * 3) / (points[6].at - points[0].at), kept: Math.sqrt(swing(4) / swing(0)) };
  }

  test("rings at its first frequency, and keeps 90% of its amplitude each cycle", async () => {
    const { frequency, kept } = await ring("bdf2");
    expect(relativeError(frequency, CLAMPED_BOXES["cantilever-medium"].firstFrequency)).toBeLessThan(0.03);
    expect(kept).toBeGreaterThan(0.9);
    expect(kept).toBeLessThan(1);
  });

  test("loses under backward Euler what that method's theory says", async () => {
    const phase = (2 * Math.PI * CLAMPED_BOXES["cantilever-medium"].firstFrequency) / 60;
    const expected = (1 + phase * phase) ** (-Math.PI / Math.atan(phase));
    expect(relativeError((await ring("backward-euler")).kept, expected)).toBeLessThan(0.03);
  });
});
