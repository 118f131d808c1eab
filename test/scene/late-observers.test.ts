import { PhysicsEventType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import type { SoftCollisionEvent } from "babylon-tlfea";
import { expect, test } from "vitest";
import { createStage, vec } from "../support/stage";

test.each([
  { isSleeping: false, delay: 0 },
  { isSleeping: false, delay: 2 },
  { isSleeping: true, delay: 0 },
])("an observer that comes after a touch began hears it go on and end: %o", async ({ isSleeping, delay }) => {
  const stage = await createStage({ sleeping: isSleeping, delay });
  const floor = stage.floor();
  const material = { youngModulus: 1e6, damping: 0.5 };
  const body = stage.softBox([0.3, 0.3, 0.3], [1, 1, 1], { at: [1, 0.15, 2], material });
  await stage.run(1.5);
  expect(body.isSleeping).toBe(isSleeping);
  const events: SoftCollisionEvent[] = [];
  body.onCollisionObservable.add((event) => events.push(event));
  body.setLinearVelocity(vec(0, 3, 0));
  await stage.run(0.15);
  const others = events.filter(({ type }) => type !== PhysicsEventType.COLLISION_CONTINUED);
  expect(others.map(({ type }) => type)).toEqual([PhysicsEventType.COLLISION_FINISHED]);
  expect(others[0].collidedAgainst).toBe(floor);
  expect(others[0].point.subtract(vec(1, 0, 2)).length()).toBeLessThan(0.02);
});
