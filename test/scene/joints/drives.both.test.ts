import { SoftJoint } from "babylon-tlfea";
import { expect, test } from "vitest";
import { createStage, G, vec } from "../../support/stage";
import { CUBE, cube, expectNear, expectWithin, X, Y, Z } from "./rigs";

const DAMPED = { viscosity: { mu: 1e5, lambda: 0 } };

test.each([undefined, "varying"] as const)("a motor keeps its speed and counts its turns, delay %s", async (delay) => {
  const stage = await createStage({ delay });
  const body = cube(stage, [0, 0, 0], DAMPED);
  const joint = new SoftJoint("revolute", null, body, { pivot: vec(), axis: Z, motor: { speed: 10 } });
  await stage.run(0.8);
  expectNear(body.getAngularVelocity(), Z.scale(10), 0.2);
  const { x, y } = (await body.readAsync()).positionAt(vec(0.1));
  expectWithin(2 * Math.PI + Math.atan2(y, x), 8, 0.02);
  joint.motor = { speed: 0 };
  await stage.run(0.2);
  expectWithin(joint.position, 8, 0.02);
  expectNear(body.getAngularVelocity(), vec(), 0.05);
});

test.each([undefined, 3])("a motor turns a soft and a rigid body against each other, delay %s", async (delay) => {
  const stage = await createStage({ gravity: [0, 0, 0], delay });
  const soft = cube(stage, [0, 0, 0], DAMPED);
  const rigid = stage.rigidBox([0.2, 0.2, 0.2], { at: [0, 0, 0.2], mass: 3 * CUBE.mass });
  new SoftJoint("revolute", rigid, soft, { pivot: vec(0, 0, 0.1), axis: Z, motor: { speed: 4 } });
  await stage.run(0.5);
  expectNear(soft.getAngularVelocity(), Z.scale(3), 0.06);
  expectNear(rigid.getAngularVelocity(), Z.scale(-1), 0.03);
});

test.each([Infinity, 100])("a fast motor of %s N·m reaches its speed though its reports are late", async (maxForce) => {
  const stage = await createStage({ gravity: [0, 0, 0], delay: 3 });
  const joint = new SoftJoint("revolute", null, cube(stage), {
    pivot: vec(),
    axis: Z,
    motor: { speed: -35, maxForce },
  });
  await stage.run(0.4);
  const start = joint.position;
  await stage.run(0.2);
  expectWithin(joint.position - start, -35 * 0.2, 0.02);
});

test("a weak motor gives its greatest torque or force, and coasts when it is taken away", async () => {
  const stage = await createStage({ gravity: [0, 0, 0], quality: "accurate" });
  const [wheel, sledge] = [cube(stage), cube(stage, [0, 1, 0])];
  const joints = [
    new SoftJoint("revolute", null, wheel, { pivot: vec(), axis: Z, motor: { speed: -50, maxForce: 0.5 } }),
    new SoftJoint("prismatic", null, sledge, { pivot: vec(0, 1), axis: X, motor: { speed: 50, maxForce: 16 } }),
  ];
  await stage.run(0.3);
  expectWithin(joints[0].reactionTorque.z, 0.5, 0.02);
  expectWithin(joints[1].reactionForce.x, -16, 0.02);
  for (const joint of joints) joint.motor = undefined;
  await stage.run(0.1);
  expectWithin(wheel.getAngularVelocity().z, (-0.5 * 0.3) / CUBE.inertia, 0.02);
  expectWithin(sledge.getLinearVelocity().x, (16 * 0.3) / CUBE.mass, 0.02);
});

test.each([undefined, 3])("limits stop a fall, carry the weight, and let go, delay %s", async (delay) => {
  const stage = await createStage({ delay });
  const [flap, lift] = [cube(stage, [0.1, 0, 0], DAMPED), cube(stage, [2, 0, 0], DAMPED)];
  const hinge = new SoftJoint("revolute", null, flap, { pivot: vec(), axis: Z, limits: { min: -0.4, max: 0.2 } });
  const rail = new SoftJoint("prismatic", null, lift, { pivot: vec(2), axis: Y.scale(-1), limits: { max: 0.1 } });
  await stage.run(1.2, () => {
    expect(hinge.position).toBeGreaterThan(-0.41);
    expect(rail.position).toBeLessThan(0.101);
  });
  expectWithin(hinge.position, -0.4, 0.01);
  expectWithin(hinge.reactionTorque.z, -CUBE.mass * G * 0.1 * Math.cos(0.4), 0.02);
  expectWithin(rail.reactionForce.y, -CUBE.mass * G, 0.02);
  rail.limits = undefined;
  await stage.run(0.2);
  expect(rail.position).toBeGreaterThan(0.15);
});

test.each([undefined, 3])("an unlimited motor stops at a limit without straining, delay %s", async (delay) => {
  const stage = await createStage({ gravity: [0, 0, 0], delay });
  const options = { pivot: vec(), axis: Z, motor: { speed: 3 }, limits: { max: 0.52 } };
  const joint = new SoftJoint("revolute", null, cube(stage, [0, 0, 0], DAMPED), options);
  await stage.run(0.6, () => expect(joint.position).toBeLessThan(0.53));
  expectWithin(joint.position, 0.52, 0.01);
  expect(joint.reactionTorque.length()).toBeLessThan(0.1);
  joint.motor = { speed: -3 };
  await stage.run(0.2);
  expectWithin(joint.position, 0.52 - 3 * (0.2 - (delay ?? 0) / 60), 0.25);
});

test.each([undefined, 2])("a joint breaks once, when its force or torque is passed, delay %s", async (delay) => {
  const stage = await createStage({ delay });
  const weight = CUBE.mass * G;
  const strengths = [{ breakForce: 2 * weight }, { breakForce: 0.8 * weight }, { breakTorque: 0.08 * weight }];
  const broken: number[] = [];
  const bodies = strengths.map((strength, index) => {
    const body = cube(stage, [index + 0.1, 0, 0], DAMPED);
    new SoftJoint("fixed", null, body, { pivot: vec(index), ...strength }).onBreakObservable.add(() =>
      broken.push(index),
    );
    return body;
  });
  await stage.run(0.3);
  expect(broken.sort()).toEqual([1, 2]);
  expect(bodies.map((body) => body.getLinearVelocity().y < -1)).toEqual([false, true, true]);
  expect(stage.plugin.softJoints).toHaveLength(1);
});
