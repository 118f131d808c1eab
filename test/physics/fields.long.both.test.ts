import type { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { SoftLoad } from "babylon-tlfea";
import { describe, expect, test } from "vitest";
import { BACKEND } from "../support/engine";
import { createStage, G, vec } from "../support/stage";

/** Each holds a body that is let go at 0.5 m about a lower height. */
const FIELDS: Record<string, (position: Vector3) => Vector3> = {
  "a spring": ({ y }) => vec(0, G - 40 * y),
  "buoyancy that sets in over 0.2 m": ({ y }) => vec(0, 2 * G * Math.min(Math.max(-y / 0.2, 0), 1)),
  "buoyancy that sets in at once": ({ y }) => vec(0, y < 0 ? 2 * G : 0),
};

describe.each(Object.entries(FIELDS))("%s, as a field", (_, field) => {
  const runs = [
    [30, 1],
    [60, 1],
    [144, 1],
    [60, 4],
  ] as const;
  test.each(runs)("never lifts a body above where it began, at %d Hz with %d steps a report", async (rate, burst) => {
    const stage = await createStage({ backend: burst > 1 && BACKEND === "cpu" ? "worker" : BACKEND });
    const body = stage.softBox([0.3, 0.3, 0.3], [2, 2, 2], { at: [0, 0.5, 0], material: { youngModulus: 1e5 } });
    SoftLoad.Field(body, field);
    await stage.plugin.whenReadyAsync();
    const heights: number[] = [];
    for (let step = 0; step < rate * (BACKEND === "gpu" ? 3 : 10); step += burst) {
      for (let count = 0; count < burst; count++) stage.scene.getPhysicsEngine()?._step(1 / rate);
      await stage.plugin.worldIn(stage.scene).whenLandedAsync();
      heights.push((await body.readAsync()).centerOfMass.y);
    }
    const fall = 0.5 - Math.min(...heights);
    expect(Math.max(...heights)).toBeLessThan(0.5 + 0.02 * fall);
    expect(Math.max(...heights.slice(rate / 2 / burst))).toBeGreaterThan(0.3);
  });
});
