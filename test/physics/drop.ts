import { Quaternion } from "@babylonjs/core/Maths/math.vector";
import { expect } from "vitest";
import { boxSurface, lowestOf, totalEnergy } from "../support/measures";
import { createStage, type Triple } from "../support/stage";

const CUBE: Triple = [0.5, 0.5, 0.5];

/** Drops a 0.5 m cube by 1 m, and checks that it comes to rest on the floor without jitter or a gain of energy. */
export async function expectDropToSettle(youngModulus: number, cells: number, tilt: number, seconds: number) {
  const stage = await createStage();
  stage.floor();
  const rotation = Quaternion.FromEulerAngles(tilt, 0, 0.7 * tilt);
  const body = stage.softBox(CUBE, [cells, cells, cells], {
    at: [0, 1.25, 0],
    rotation,
    material: { youngModulus, damping: 0.7 },
  });
  const start = totalEnergy(await body.readAsync());
  await stage.run(seconds, async () => expect(totalEnergy(await body.readAsync())).toBeLessThan(1.001 * start));
  await stage.run(0.2, async () => {
    const snapshot = await body.readAsync();
    expect(Math.sqrt((2 * snapshot.kineticEnergy) / snapshot.mass)).toBeLessThan(1e-3);
  });
  const lowest = lowestOf(await body.readAsync(), boxSurface(CUBE, 2 * cells));
  expect(lowest).toBeGreaterThan(-0.005);
  expect(lowest).toBeLessThan(1e-4);
  expect(stage.plugin.stats.converged).toBe(true);
}
