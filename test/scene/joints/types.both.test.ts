import { Quaternion } from "@babylonjs/core/Maths/math.vector";
import { SoftJoint } from "babylon-tlfea";
import { expect, test } from "vitest";
import { createStage, G, vec } from "../../support/stage";
import { swingOneLink, swingTwoLinks } from "./pendulums";
import { CUBE, cube, expectNear, expectWithin, X, Y, Z } from "./rigs";

test.each([
  ["spherical", [0, 0, 0], [1, 1, 1]],
  ["universal", [0, 0, 0], [1, 1, 0]],
  ["revolute", [0, 0, 0], [1, 0, 0]],
  ["fixed", [0, 0, 0], [0, 0, 0]],
  ["cylindrical", [1, 0, 0], [1, 0, 0]],
  ["prismatic", [1, 0, 0], [0, 0, 0]],
  ["distance", [0, 1, 1], [1, 1, 1]],
] as const)("a %s joint lets through the slides %j and the turns %j", async (type, slides, turns) => {
  const stage = await createStage({ gravity: [0, 0, 0] });
  const rotation = Quaternion.RotationAxis(vec(1, 2, 3), 0.7);
  const turned = (x: number, y: number, z: number) => vec(x, y, z).applyRotationQuaternion(rotation);
  const body = cube(stage, [0, 0, 0], { viscosity: { mu: 1e5, lambda: 0 } });
  const options = {
    distance: { pivot: turned(-1, 0, 0), pivotB: vec() },
    universal: { pivot: vec(), axis: turned(1, 0, 0), axisB: turned(0, 1, 0) },
  }[type as string] ?? { pivot: vec(), axis: turned(1, 0, 0) };
  new SoftJoint(type, null, body, options);
  const speed = 0.1;
  body.setLinearVelocity(turned(1, 1, 1).scale(speed));
  body.setAngularVelocity(turned(1, 1, 1).scale(speed));
  await stage.run(0.2);
  expectNear(body.getLinearVelocity(), turned(slides[0], slides[1], slides[2]).scale(speed), 0.05 * speed);
  expectNear(body.getAngularVelocity(), turned(turns[0], turns[1], turns[2]).scale(speed), 0.05 * speed);
});

test("a stiff link swings with the rigid pendulum's period", async () => {
  const { period, rigidPeriod } = await swingOneLink(3);
  expectWithin(period, rigidPeriod, 0.02);
});

test("a double pendulum's joints stay shut", async () => {
  const { gap, degrees } = await swingTwoLinks(0.8);
  expect(gap).toBeLessThan(1e-3);
  expect(degrees).toBeLessThan(0.5);
});

test.each(["fixed", "prismatic", "revolute"] as const)("a %s joint reports a weight and its moment", async (type) => {
  const stage = await createStage();
  const body = cube(stage, [0.1, 0, 0], { viscosity: { mu: 1e5, lambda: 0 } });
  const joint = new SoftJoint(type, null, body, { pivot: vec(), axis: X });
  await stage.run(0.3);
  const weight = CUBE.mass * G;
  expectNear(joint.reactionForce, Y.scale(-weight), 0.02 * weight);
  expectNear(joint.reactionTorque, Z.scale(-0.1 * weight), 0.02 * 0.1 * weight);
});

test("a distance joint holds its length and reports its tension, and radius 0 grips a point", async () => {
  const stage = await createStage();
  const body = cube(stage, [0, -1.1, 0], { viscosity: { mu: 1e5, lambda: 0 } });
  const joint = new SoftJoint("distance", body, null, { pivot: vec(0, -1), pivotB: vec(), distance: 0.99, radius: 0 });
  await stage.run(0.6);
  expectNear((await body.readAsync()).positionAt(vec(0, 0.1)), vec(0, -0.99), 1e-4);
  expectNear(joint.reactionForce, Y.scale(CUBE.mass * G), 0.02 * CUBE.mass * G);
});

test("redundant joints share the load, and conflicting ones stay finite", async () => {
  const stage = await createStage();
  const [door, torn] = [cube(stage), cube(stage, [2, 0, 0], { youngModulus: 1e5 })];
  const hinges = [-0.1, 0.1, 0.1].map((z) => new SoftJoint("revolute", null, door, { pivot: vec(0, 0.1, z), axis: Z }));
  for (const distance of [0.9, 1.1])
    new SoftJoint("distance", null, torn, { pivot: vec(2, 1), pivotB: vec(2), distance });
  await stage.run(0.7);
  const total = hinges.reduce((sum, { reactionForce }) => sum.add(reactionForce), vec());
  expectNear(total, Y.scale(-CUBE.mass * G), 0.02 * CUBE.mass * G);
  const { centerOfMass, minJacobian } = await torn.readAsync();
  expectNear(centerOfMass, vec(2), 0.11);
  expect(minJacobian).toBeGreaterThan(0.5);
});
