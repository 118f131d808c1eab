import { Ray } from "@babylonjs/core/Culling/ray";
import { PhysicsCharacterController } from "@babylonjs/core/Physics/v2/characterController";
import { PhysicsEventType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { PhysicsMaterialCombineMode } from "@babylonjs/core/Physics/v2/physicsMaterial";
import { SoftJoint, type SoftBody, type SoftCollisionEvent } from "babylon-tlfea";
import { describe, expect, test } from "vitest";
import { relativeError } from "../../support/measures";
import { createStage, G, vec, type Stage, type StageOptions, type Triple } from "../../support/stage";

const CUBE: Triple = [0.3, 0.3, 0.3];
const cubeOn = (stage: Stage, at: Triple, more = {}) =>
  stage.softBox(CUBE, [1, 1, 1], { at, material: { youngModulus: 1e6, damping: 0.5, ...more } });

function listen(body: SoftBody) {
  const events: SoftCollisionEvent[] = [];
  body.onCollisionObservable.add((event) => events.push(event));
  return events;
}

test("a touch is reported as it begins, goes on and ends, with its point, normal and impulse", async () => {
  const stage = await createStage({ delay: 2 });
  const floor = stage.floor();
  const body = cubeOn(stage, [1, 0.2, 2]);
  const events = listen(body);
  await stage.run(0.6);
  expect(events[0].type).toBe(PhysicsEventType.COLLISION_STARTED);
  const { type, collidedAgainst, point, normal, impulse } = events.at(-1)!;
  expect([type, collidedAgainst]).toEqual([PhysicsEventType.COLLISION_CONTINUED, floor]);
  expect(point.subtract(vec(1, 0, 2)).length()).toBeLessThan(0.02);
  expect(normal.y).toBeCloseTo(1, 5);
  expect(relativeError(impulse, (27 * G) / 60)).toBeLessThan(0.03);
  body.setLinearVelocity(vec(0, 3, 0));
  await stage.run(0.15);
  expect(events.at(-1)!.type).toBe(PhysicsEventType.COLLISION_FINISHED);
});

test("two soft bodies each hear of the other, with opposite normals", async () => {
  const stage = await createStage();
  stage.floor();
  const [lower, upper] = [cubeOn(stage, [0, 0.15, 0]), cubeOn(stage, [0, 0.45, 0])];
  const [below, above] = [listen(lower), listen(upper)];
  await stage.run(0.8);
  expect(below.findLast(({ collidedAgainst }) => collidedAgainst === upper)!.normal.y).toBeLessThan(-0.99);
  expect(above.at(-1)!.collidedAgainst).toBe(lower);
  for (const { impulse } of above.slice(-30)) expect(relativeError(impulse, (27 * G) / 60)).toBeLessThan(0.05);
});

test("a trigger reports and does not push", async () => {
  const stage = await createStage();
  stage.rigidBox([2, 0.3, 2], { at: [0, -0.4, 0] }).shape!.isTrigger = true;
  const body = cubeOn(stage, [0, 0, 0]);
  const events = listen(body);
  await stage.run(0.6);
  expect(events.map(({ type }) => type)).toEqual([PhysicsEventType.TRIGGER_ENTERED, PhysicsEventType.TRIGGER_EXITED]);
  expect(body.getLinearVelocity().y).toBeCloseTo(-0.6 * G, 2);
});

test("filter masks are honoured, by shapes and by soft bodies", async () => {
  const stage = await createStage();
  stage.floor().shape!.filterMembershipMask = 1;
  const [held, ghost, rider] = [cubeOn(stage, [0, 0.15, 0]), cubeOn(stage, [1, 0.15, 0]), cubeOn(stage, [0, 0.45, 0])];
  ghost.filterCollideMask = 2;
  held.filterMembershipMask = 4;
  rider.filterCollideMask = 1;
  await stage.run(0.5);
  expect(ghost.transformNode.position.y).toBeLessThan(-1);
  for (const body of [held, rider]) expect(Math.abs(body.transformNode.position.y - 0.15)).toBeLessThan(0.02);
});

test.each([
  [false, -0.3],
  [true, 0.15],
])("with collision: %s, a body that slides on a rail in its floor ends at %d", async (collision, height) => {
  const stage = await createStage();
  const body = cubeOn(stage, [0, 0.15, 0]);
  new SoftJoint("prismatic", stage.floor(), body, { pivot: vec(0, 0.15, 0), axis: vec(0, 1, 0), collision });
  await stage.run(0.3);
  expect(body.transformNode.position.y).toBeCloseTo(height, 1);
});

test("friction and restitution combine as Babylon's PhysicsMaterial says", async () => {
  const stage = await createStage();
  stage.floor({ friction: 0.4, frictionCombine: PhysicsMaterialCombineMode.MULTIPLY, restitution: 0 });
  const slider = cubeOn(stage, [0, 0.15, 0], { friction: 0.5 });
  slider.setLinearVelocity(vec(2));
  const bouncers = [0, 0.8].map((restitution, index) =>
    cubeOn(stage, [0, 0.35, 1 + index], { youngModulus: 1e8, damping: 0, restitution }),
  );
  const rebounds = [0, 0];
  await stage.run(0.5, () =>
    bouncers.forEach((body, index) => (rebounds[index] = Math.max(rebounds[index], body.getLinearVelocity().y))),
  );
  const speed = slider.getLinearVelocity().x;
  await stage.run(0.2);
  expect(relativeError(speed - slider.getLinearVelocity().x, 0.4 * 0.5 * G * 0.2)).toBeLessThan(0.05);
  const impact = Math.sqrt(2 * G * 0.2);
  expect(rebounds[0] / impact).toBeLessThan(0.1);
  expect(Math.abs(rebounds[1] / impact - 0.8)).toBeLessThan(0.2);
});

test("a ray hits the deformed surface", async () => {
  const stage = await createStage({ gravity: [0, 0, 0] });
  const body = cubeOn(stage, [0, 0, 0]);
  body.deform((point) => vec(point.x + 2, 2 * point.y, point.z));
  body.pin(() => true);
  await stage.step();
  const pick = stage.scene.pickWithRay(new Ray(vec(2, 5, 0.01), vec(0, -1, 0)))!;
  expect(pick.pickedMesh).toBe(body.transformNode);
  expect(pick.pickedPoint!.y).toBeCloseTo(0.3, 4);
});

test("a character controller pushes a soft body", async () => {
  const stage = await createStage();
  stage.floor();
  const body = cubeOn(stage, [0.6, 0.15, 0], { friction: 0.1 });
  const character = new PhysicsCharacterController(
    vec(0, 0.5, 0),
    { capsuleHeight: 0.9, capsuleRadius: 0.25 },
    stage.scene,
  );
  await stage.run(0.8, () => {
    character.setVelocity(vec(1));
    character.integrate(1 / 60, character.checkSupport(1 / 60, vec(0, -1, 0)), vec());
  });
  expect(body.transformNode.position.x - character.getPosition().x).toBeGreaterThan(0.35);
  expect(character.getPosition().x).toBeGreaterThan(0.7);
});

describe("a body at rest", () => {
  async function sleeper(options: StageOptions = {}) {
    const stage = await createStage({ sleeping: true, ...options });
    const floor = stage.floor();
    const body = cubeOn(stage, [0, 0.15, 0]);
    await stage.run(1);
    expect(body.isSleeping).toBe(true);
    return { stage, floor, body };
  }

  test("sleeps at no cost", async () => {
    const { stage } = await sleeper({ delay: 2 });
    expect(stage.plugin.stats).toMatchObject({ awakeBodies: 0, dispatches: 0, iterations: 0 });
  });

  test.each<[string, (scene: Awaited<ReturnType<typeof sleeper>>) => unknown]>([
    ["a touch", ({ stage }) => stage.rigidBall(0.05, { at: [0, 0.37, 0], mass: 1 })],
    ["a force", ({ body }) => body.applyForce(vec(1))],
    ["a change of material", ({ body }) => (body.material.youngModulus = 1e5)],
    ["a change of gravity", ({ stage }) => stage.scene.getPhysicsEngine()!.setGravity(vec(0, G, 0))],
    ["the loss of its support", ({ floor }) => floor.dispose()],
    ["its support moving", ({ floor }) => ((floor.disablePreStep = false), (floor.transformNode.position.y -= 0.02))],
  ])("wakes on %s", async (_, disturb) => {
    const scene = await sleeper();
    disturb(scene);
    await scene.stage.run(0.1);
    expect(scene.body.isSleeping).toBe(false);
  });
});
