import { Quaternion } from "@babylonjs/core/Maths/math.vector";
import { SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import { createStage } from "../../support/stage";
import { depthInside, surfaceOf } from "./surface-overlap";

const DIAMETER = 0.4;

test.each([0.5, 1.3])("a coarse ball that lies on another, turned by %s, hardly overlaps it", async (turn) => {
  const stage = await createStage();
  stage.floor();
  for (const side of [-1, 1]) {
    stage.rigidBox([1, 3, 2], { at: [side * (0.5 + 0.55 * DIAMETER), 1.5, 0], material: { friction: 0 } });
    stage.rigidBox([2, 3, 1], { at: [0, 1.5, side * (0.5 + 0.55 * DIAMETER)], material: { friction: 0 } });
  }
  const shape = SoftShape.CreateSphere({ diameter: DIAMETER, resolution: 1 });
  const material = { youngModulus: 6e4, poissonRatio: 0.45, damping: 0.5 };
  const balls = [0, 1].map((level) =>
    stage.soft(shape, {
      material,
      at: [0, (level + 0.5) * DIAMETER, 0],
      rotation: Quaternion.FromEulerAngles(turn, level, 2 * turn * level),
    }),
  );
  await stage.run(1);
  const [lower, upper] = await Promise.all(balls.map(surfaceOf));
  expect(upper.min.y).toBeLessThan(lower.max.y);
  expect(Math.max(depthInside(lower, upper), depthInside(upper, lower))).toBeLessThan(0.02 * DIAMETER);
});
