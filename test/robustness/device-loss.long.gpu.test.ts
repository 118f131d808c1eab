import { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine";
import { SoftJoint } from "babylon-tlfea";
import { expect, test } from "vitest";
import { createStage, vec } from "../support/stage";

test("bodies carry on with their pins and joints when the device is restored, and go with the engine", async () => {
  const engine = new WebGPUEngine(document.createElement("canvas"));
  await engine.initAsync();
  const stage = await createStage({ engine });
  const bar = stage.softBox([0.1, 1, 0.1], [1, 4, 1], { material: { youngModulus: 1e6, damping: 0.7 } });
  bar.pin((point) => point.y > 0.499);
  const weight = stage.rigidBox([0.2, 0.2, 0.2], { at: [0, -0.6, 0], mass: 20 });
  const joint = new SoftJoint("spherical", bar, weight, { pivot: vec(0, -0.5, 0) });
  const flyer = stage.softBox([0.3, 0.3, 0.3], [1, 1, 1], { at: [0, 0, 3] });
  flyer.gravityFactor = 0;
  flyer.setLinearVelocity(vec(1));
  await stage.run(1.2);
  const height = weight.transformNode.position.y;

  const restored = new Promise((resolve) => engine.onContextRestoredObservable.addOnce(resolve));
  engine._device.destroy();
  await restored;
  await stage.run(0.8);
  expect(weight.transformNode.position.y).toBeCloseTo(height, 2);
  expect((await bar.readAsync()).positionAt(vec(0, 0.5, 0)).y).toBeCloseTo(0.5, 5);
  expect(joint.reactionForce.y / (-20 * 9.81)).toBeCloseTo(1, 1);
  expect((await flyer.readAsync()).centerOfMass.x).toBeCloseTo(2, 2);

  stage.scene.getPhysicsEngine()!._step(1 / 60);
  engine.dispose();
  expect(bar.isDisposed).toBe(true);
});
