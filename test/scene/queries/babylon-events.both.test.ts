import {
  PhysicsEventType,
  type IBasePhysicsCollisionEvent,
  type IPhysicsCollisionEvent,
} from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { SoftBody } from "babylon-tlfea";
import { expect, test } from "vitest";
import { createStage, G, vec } from "../../support/stage";

const { COLLISION_STARTED, COLLISION_CONTINUED, COLLISION_FINISHED, TRIGGER_ENTERED, TRIGGER_EXITED } =
  PhysicsEventType;
const material = { youngModulus: 1e6, damping: 1 };

test("a rigid floor and the plugin hear of a soft body as they do of a rigid one", async () => {
  const stage = await createStage();
  const floor = stage.floor();
  const soft = stage.softBox([0.4, 0.4, 0.4], [1, 1, 1], { at: [0, 0.21, 0], mass: 10, material });
  const rigid = stage.rigidBox([0.4, 0.4, 0.4], { at: [3, 0.21, 0], mass: 10 });
  const own: IPhysicsCollisionEvent[] = [];
  const all: IBasePhysicsCollisionEvent[] = [];
  const ended: IBasePhysicsCollisionEvent[] = [];
  floor.getCollisionObservable().add((event) => own.push({ ...event, normal: event.normal!.clone() }));
  floor.getCollisionEndedObservable().add((event) => ended.push(event));
  stage.plugin.onCollisionObservable.add((event) => all.push(event));
  stage.plugin.onCollisionEndedObservable.add((event) => all.push(event));
  floor.setCollisionCallbackEnabled(true);
  await stage.run(0.5);
  const standIn = stage.plugin.getStandIn(soft);
  const [ofSoft, ofRigid] = [standIn, rigid].map((body) => own.filter((event) => event.collidedAgainst === body));
  expect([ofSoft[0].type, ofSoft.at(-1)!.type]).toEqual([COLLISION_STARTED, COLLISION_CONTINUED]);
  const last = ofSoft.at(-1)!;
  expect(last.collider).toBe(floor);
  expect(SoftBody.Of(last.collidedAgainst.transformNode)).toBe(soft);
  expect(last.normal!.dot(ofRigid[0].normal!)).toBeCloseTo(1, 2);
  expect(last.point!.length()).toBeLessThan(0.05);
  expect(last.impulse / ((10 * G) / 60)).toBeCloseTo(1, 1);

  soft.setLinearVelocity(vec(0, 3, 0));
  await stage.run(0.1);
  expect(ended.at(-1)).toMatchObject({ type: COLLISION_FINISHED, collidedAgainstIndex: 0 });
  const heard = all.filter(({ collider }) => collider === standIn);
  expect(heard.filter(({ type }) => type === COLLISION_STARTED)).toHaveLength(ended.length);
  expect(heard.at(-1)?.type).toBe(COLLISION_FINISHED);
});

test("a collision is raised only if a body asks for it, and once for a pair of soft bodies", async () => {
  const stage = await createStage();
  stage.floor();
  const [lower, upper] = [0.2, 0.6].map((y) => stage.softBox([0.4, 0.4, 0.4], [1, 1, 1], { at: [0, y, 0], material }));
  const events: IPhysicsCollisionEvent[] = [];
  stage.plugin.onCollisionObservable.add((event) => events.push(event));
  await stage.run(0.3);
  expect(events).toHaveLength(0);
  stage.plugin.getStandIn(upper).setCollisionCallbackEnabled(true);
  await stage.step();
  expect(events).toHaveLength(1);
  expect(SoftBody.Of(events[0].collider.transformNode)).toBe(lower);
  expect(events[0].normal!.y).toBeGreaterThan(0.9);
});

test("a trigger hears of a soft body as it does of a rigid one", async () => {
  const stage = await createStage();
  const trigger = stage.rigidBox([10, 0.2, 10]);
  trigger.shape!.isTrigger = true;
  stage.softBox([0.4, 0.4, 0.4], [1, 1, 1], { at: [0, 0.5, 0] });
  stage.rigidBox([0.4, 0.4, 0.4], { at: [3, 0.5, 0], mass: 1 });
  const events: { soft: unknown[]; rigid: unknown[] } = { soft: [], rigid: [] };
  stage.plugin.onTriggerCollisionObservable.add(({ type, collider, collidedAgainst }) => {
    const visitor = collider === trigger ? collidedAgainst : collider;
    events[SoftBody.Of(visitor.transformNode) ? "soft" : "rigid"].push([type, collider === trigger]);
  });
  await stage.run(0.6);
  expect(events.soft).toEqual(events.rigid);
  expect(events.soft).toMatchObject([{ 0: TRIGGER_ENTERED }, { 0: TRIGGER_EXITED }]);
});
