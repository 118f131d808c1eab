import { PhysicsEventType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import { createStage, G, vec } from "../../support/stage";

test.each([
  ["rope", () => SoftShape.CreateBeam({ path: [vec(-0.3), vec(0.3)], radius: 0.02, segments: 3 })],
  ["sheet", () => SoftShape.CreateShell({ width: 0.4, depth: 0.3, thickness: 0.01, cells: [2, 1] })],
])("a %s falls freely through a trigger", async (_, shapeOf) => {
  const stage = await createStage();
  stage.rigidBox([2, 0.2, 2], { at: [0, -0.2, 0] }).shape!.isTrigger = true;
  stage.rigidBall(0.05, { at: [0, -0.2, 0] }).shape!.isTrigger = true;
  const body = stage.soft(shapeOf());
  const events: unknown[] = [];
  body.onFailureObservable.add(() => events.push("failure"));
  body.onCollisionObservable.add(({ type }) => events.push(type));
  await stage.run(0.4);
  expect(body.getLinearVelocity().y).toBeCloseTo(-0.4 * G, 2);
  expect(events).not.toContain("failure");
  expect(events.at(0)).toBe(PhysicsEventType.TRIGGER_ENTERED);
  expect(events.at(-1)).toBe(PhysicsEventType.TRIGGER_EXITED);
});
