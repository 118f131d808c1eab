import { SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import { createStage, vec } from "../../support/stage";

// A step covers half a metre, so these meet the wall at every stage of one.
const HEIGHTS = [1.22, 1.28, 1.34, 1.4, 1.46, 1.52, 1.58, 1.64, 1.7];

test.each(HEIGHTS)("a ball thrown at 30 m/s from %s m ends in front of a 2 cm wall, and whole", async (height) => {
  const stage = await createStage();
  stage.rigidBox([4, 0.02, 4], { at: [0, -0.01, 0] });
  const ball = stage.soft(SoftShape.CreateSphere({ diameter: 0.3, resolution: 1 }), { at: [0.1, height, 0.05] });
  const { volume } = await ball.readAsync();
  ball.setLinearVelocity(vec(0, -30, 0));
  await stage.run(0.5);
  const after = await ball.readAsync();
  expect(after.centerOfMass.y).toBeGreaterThan(0.1);
  expect(after.volume / volume).toBeCloseTo(1, 1);
});
