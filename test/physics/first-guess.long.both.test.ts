import { Quaternion } from "@babylonjs/core/Maths/math.vector";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import { expect, test } from "vitest";
import { createStage, vec } from "../support/stage";

test("the pins of a stiff body follow a node that only turns about the body's origin", async () => {
  const stage = await createStage({ gravity: [0, 0, 0] });
  const bar = stage.softBox([0.4, 0.1, 0.1], [2, 1, 1], { material: { youngModulus: 1e8 } });
  const axle = new TransformNode("axle", stage.scene);
  bar.attach(axle, (point) => point.x < -0.199);
  await stage.step();
  axle.rotationQuaternion = Quaternion.RotationAxis(vec(1), 0.2);
  await stage.step();
  const corner = vec(-0.2, 0.05, 0.05);
  const expected = corner.applyRotationQuaternion(axle.rotationQuaternion);
  expect((await bar.readAsync()).positionAt(corner).subtract(expected).length()).toBeLessThan(1e-5);
});

test("a body that is let go from a great stretch springs back, and is not taken for knotted", async () => {
  const stage = await createStage({ gravity: [0, 0, 0] });
  const body = stage.softBox([0.4, 0.4, 0.4], [1, 1, 1], { material: { youngModulus: 1e3, poissonRatio: 0.3 } });
  body.deform(({ x, y, z }) => vec(10 * x, y, z));
  await stage.step(1e-3);
  const { kineticEnergy } = await body.readAsync();
  expect(kineticEnergy).toBeGreaterThan(1e-3);
});
