// What Havok says of the level is kept from step to step. Each change here comes after the answers have been kept a while.
import { Quaternion } from "@babylonjs/core/Maths/math.vector";
import { PhysicsMotionType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import { PhysicsShapeBox } from "@babylonjs/core/Physics/v2/physicsShape";
import { expect, test } from "vitest";
import { createStage, G, vec, type Stage } from "../../support/stage";

const smallBox = ({ scene }: Stage, center = vec()) =>
  new PhysicsShapeBox(center, Quaternion.Identity(), vec(2, 1, 2), scene);

function teleport(body: PhysicsBody, x: number) {
  body.disablePreStep = false;
  body.transformNode.position.x = x;
}

async function rest(gravityX = 0) {
  const stage = await createStage({ gravity: [gravityX, -G, 0] });
  const floor = stage.rigid(smallBox(stage), { at: [0, -0.5, 0], material: { friction: 1 } });
  const material = { youngModulus: 1e6, damping: 0.6, friction: 1 };
  const body = stage.softBox([0.3, 0.3, 0.3], [1, 1, 1], { at: [0, 0.15, 0], material });
  await stage.run(0.3);
  expect(body.getLinearVelocity().length()).toBeLessThan(0.01);
  return { stage, floor, body };
}

test.each<[string, (floor: PhysicsBody, stage: Stage) => unknown]>([
  ["is disposed", (floor) => floor.dispose()],
  ["is teleported", (floor) => teleport(floor, 9)],
  ["gets a shape that is elsewhere", (floor, stage) => (floor.shape = smallBox(stage, vec(9)))],
  ["stops colliding", (floor) => (floor.shape!.filterCollideMask = 0)],
  ["leaves every group", (floor) => (floor.shape!.filterMembershipMask = 0)],
  ["becomes a trigger", (floor) => (floor.shape!.isTrigger = true)],
  ["becomes dynamic", (floor) => floor.setMotionType(PhysicsMotionType.DYNAMIC)],
  ["is swapped for a body elsewhere", (floor, stage) => (floor.dispose(), stage.rigidBall(1, { at: [9, 0, 0] }))],
])("a resting body falls freely when its floor %s", async (_, change) => {
  const { stage, floor, body } = await rest();
  change(floor, stage);
  await stage.run(0.3);
  expect(body.getLinearVelocity().y / (-G * 0.3)).toBeCloseTo(1, 1);
});

test("a body that a slope holds slides when the slope loses its friction", async () => {
  const { stage, floor, body } = await rest(2);
  floor.shape!.material = { friction: 0 };
  await stage.run(0.3);
  expect(body.getLinearVelocity().x / (2 * 0.3)).toBeCloseTo(1, 1);
});

test.each<[string, (stage: Stage, spare: PhysicsBody) => unknown]>([
  ["is made", (stage) => stage.rigid(smallBox(stage), { at: [0, -0.5, 0] })],
  ["is teleported there", (_, spare) => teleport(spare, 0)],
  ["is the new shape of a far body", (stage, spare) => (spare.shape = smallBox(stage, vec(-9)))],
])("a floating body is caught by a floor that %s just before it falls", async (_, change) => {
  const stage = await createStage({ gravity: [0, 0, 0] });
  const spare = stage.rigid(smallBox(stage), { at: [9, -0.5, 0] });
  const body = stage.softBox([0.3, 0.3, 0.3], [1, 1, 1], { at: [0, 0.151, 0], material: { youngModulus: 1e6 } });
  await stage.run(0.3);
  change(stage, spare);
  await stage.step();
  stage.scene.getPhysicsEngine()!.setGravity(vec(0, -G, 0));
  await stage.run(0.3, async () => expect((await body.readAsync()).centerOfMass.y).toBeGreaterThan(0.147));
});
