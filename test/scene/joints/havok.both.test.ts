/** Havok's own contacts, constraints and events, on bodies that are joined to soft ones. */
import { PhysicsConstraintAxis, PhysicsConstraintMotorType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import { HingeConstraint, Physics6DoFConstraint, SpringConstraint } from "@babylonjs/core/Physics/v2/physicsConstraint";
import { SoftJoint } from "babylon-tlfea";
import { expect, test } from "vitest";
import { createStage, G, vec, type Stage, type Triple } from "../../support/stage";
import { CUBE, cube, expectNear, expectWithin, pointOf, X, Y, Z } from "./rigs";

const { LINEAR_X, LINEAR_Y, LINEAR_Z, ANGULAR_X, ANGULAR_Y, ANGULAR_Z } = PhysicsConstraintAxis;
const delay = 3;

/** Welds a soft cube, far heavier than the body, to it. */
function load(stage: Stage, body: PhysicsBody, at: Triple, pivot: Triple) {
  const soft = cube(stage, at, { youngModulus: 1e6, viscosity: { mu: 1e4, lambda: 0 } });
  return { soft, joint: new SoftJoint("fixed", body, soft, { pivot: vec(...pivot) }) };
}

const speedOf = (body: PhysicsBody) => body.getLinearVelocity().length() + body.getAngularVelocity().length();

test("a light stack of boxes carries a heavy soft body, and still has its collision events", async () => {
  const stage = await createStage({ delay });
  stage.floor();
  stage.rigidBox([1, 0.2, 1], { at: [0, 0.1, 0], mass: 0.5 });
  const box = stage.rigidBox([0.4, 0.4, 0.4], { at: [0, 0.4, 0], mass: 0.2 });
  const { soft, joint } = load(stage, box, [0, 0.7, 0], [0, 0.6, 0]);
  soft.setLinearVelocity(vec(0, -0.3));
  let events = 0;
  box.setCollisionCallbackEnabled(true);
  box.getCollisionObservable().add(() => events++);
  await stage.run(0.5);
  let weight = 0;
  await stage.run(0.2, () => (weight -= joint.reactionForce.y / 12));
  expectNear(pointOf(box), vec(0, 0.4), 3e-3);
  expect(speedOf(box)).toBeLessThan(0.02);
  expectWithin(weight, CUBE.mass * G, 0.02);
  expect(events).toBeGreaterThan(0);
});

test("a soft body's weight adds to the friction under the box that carries it", async () => {
  const stage = await createStage({ delay });
  stage.floor();
  const box = stage.rigidBox([0.8, 0.1, 0.8], { at: [0, 0.05, 0], mass: 2 });
  const { soft } = load(stage, box, [0, 0.2, 0], [0, 0.1, 0]);
  await stage.run(0.2);
  for (const body of [box, soft]) body.setLinearVelocity(vec(1.2, 0, 1.6));
  await stage.run(0.8);
  const { x, z } = pointOf(box);
  expectWithin(Math.hypot(x, z), 2 ** 2 / (2 * 0.5 * G), 0.05);
  expectWithin(z / x, 1.6 / 1.2, 0.03);
  expect(speedOf(box)).toBeLessThan(0.02);
});

test("a hinge's limit stops a heavy soft body, which comes to rest on it", async () => {
  const stage = await createStage({ delay });
  const arm = stage.rigidBox([0.5, 0.1, 0.1], { at: [0.25, 0, 0], mass: 1 });
  const locks = [LINEAR_X, LINEAR_Y, LINEAR_Z, ANGULAR_Y, ANGULAR_Z].map((axis) => ({
    axis,
    minLimit: 0,
    maxLimit: 0,
  }));
  const frames = { pivotB: vec(-0.25), axisA: Z, axisB: Z, perpAxisA: X, perpAxisB: X };
  const limits = [...locks, { axis: ANGULAR_X, minLimit: -0.1, maxLimit: 0.5 }];
  stage.rigidBall(0.01).addConstraint(arm, new Physics6DoFConstraint(frames, limits, stage.scene));
  load(stage, arm, [0.6, 0, 0], [0.5, 0, 0]);
  await stage.run(1.5);
  expectWithin(pointOf(arm).y, -0.25 * Math.sin(0.1), 0.05);
  expect(speedOf(arm)).toBeLessThan(0.05);
});

test("a Havok motor turns a soft body, and a Havok spring sags under one", async () => {
  const stage = await createStage({ delay });
  const hub = stage.rigidBox([0.2, 0.2, 0.2], { mass: 1 });
  const hinge = new HingeConstraint(vec(), vec(), Y, Y, stage.scene);
  stage.rigidBall(0.01).addConstraint(hub, hinge);
  stage.plugin.setAxisMotorType(hinge, ANGULAR_X, PhysicsConstraintMotorType.VELOCITY);
  stage.plugin.setAxisMotorTarget(hinge, ANGULAR_X, 3);
  stage.plugin.setAxisMotorMaxForce(hinge, ANGULAR_X, 100);
  const { soft } = load(stage, hub, [0, 0.2, 0], [0, 0.1, 0]);

  const stiffness = 900;
  const hook = stage.rigidBox([0.2, 0.2, 0.2], { at: [3, -1, 0], mass: 4 });
  const spring = new SpringConstraint(vec(), vec(), Y, Y, 1, 1, stiffness, 150, stage.scene);
  stage.rigidBall(0.01, { at: [3, 0, 0] }).addConstraint(hook, spring);
  load(stage, hook, [3, -1.2, 0], [3, -1.1, 0]);
  await stage.run(1);
  expectNear(soft.getAngularVelocity(), Y.scale(3), 0.06);
  // A known error of 12%. So strong a damper feels the velocity that the soft body's weight adds between Havok's steps.
  expectWithin(-1 - pointOf(hook).y, ((4 + CUBE.mass) * G) / stiffness, 0.15);
});

test.each([undefined, 3])("a soft body bounces on a Havok spring about Hooke's sag, delay %s", async (delay) => {
  const stage = await createStage({ delay });
  const [stiffness, mass] = [900, 4 + CUBE.mass];
  const hook = stage.rigidBox([0.2, 0.2, 0.2], { at: [0, -1, 0], mass: 4 });
  stage.rigidBall(0.01).addConstraint(hook, new SpringConstraint(vec(), vec(), Y, Y, 1, 1, stiffness, 30, stage.scene));
  load(stage, hook, [0, -1.2, 0], [0, -1.1, 0]);
  const period = 2 * Math.PI * Math.sqrt(mass / stiffness);
  const sags: number[] = [];
  await stage.run(period);
  await stage.run(period, () => sags.push(-1 - pointOf(hook).y));
  expectWithin(sags.reduce((sum, sag) => sum + sag) / sags.length, (mass * G) / stiffness, 0.05);
});

test("a box that lands with a soft body on it does not rebound", async () => {
  const stage = await createStage({ delay });
  stage.floor();
  const box = stage.rigidBox([0.4, 0.2, 0.4], { at: [0, 0.4, 0], mass: 1 });
  load(stage, box, [0, 0.6, 0], [0, 0.5, 0]);
  await stage.run(0.3);
  await stage.run(0.3, () => expect(pointOf(box).y).toBeLessThan(0.12));
});

test("a weight hangs still, and is reported, through uneven frames and hitches", async () => {
  const stage = await createStage({ delay });
  const weight = stage.rigidBox([0.2, 0.2, 0.2], { at: [0, -0.2, 0], mass: 50 });
  const { soft, joint } = load(stage, weight, [0, 0, 0], [0, -0.1, 0]);
  soft.pin(({ y }) => y > 0.09);
  await stage.run(0.5);
  const settled = pointOf(weight);
  for (const milliseconds of [12, 22, 17, 100, 17, 8, 20, 100, 100, 7, 17, 17, 17, 17]) {
    await stage.step(milliseconds / 1000);
    expectNear(pointOf(weight), settled, 1e-3);
    expectWithin(joint.reactionForce.y, 50 * G, 0.02);
  }
});

test("a tyre that spins fast on a free hub keeps its axis", async () => {
  const stage = await createStage({ gravity: [0, 0, 0], delay });
  const tyre = cube(stage, [0, 0, 0], { youngModulus: 1e6, viscosity: { mu: 1e4, lambda: 0 } });
  const hub = stage.rigidBox([0.2, 0.2, 0.2], { at: [0, 0, 0.2], mass: CUBE.mass });
  tyre.attach(hub, ({ z }) => z > 0.09);
  for (const body of [tyre, hub]) body.setAngularVelocity(Z.scale(30));
  await stage.run(0.8);
  expectNear(hub.getAngularVelocity().normalize(), Z, 0.01);
  expectNear(hub.getLinearVelocity(), vec(), 0.01);
});

test("a slowly drifting pair keeps its momentum, though Havok brakes slow bodies", async () => {
  const stage = await createStage({ gravity: [0, 0, 0], delay });
  const box = stage.rigidBox([0.2, 0.2, 0.2], { mass: CUBE.mass });
  load(stage, box, [0.2, 0, 0], [0.1, 0, 0]);
  box.setLinearVelocity(X.scale(0.06));
  await stage.run(0.5);
  expectNear(box.getLinearVelocity(), X.scale(0.03), 0.005 * 0.03);
});
